// Package minorunit says what an amount of money is counted in: cents for the euro, whole yen for
// the yen. Invoices and the dashboard both use it, so that they show the amount that is charged.
package minorunit

// DecimalPlaces returns the number of decimals in the unit that a currency is charged in.
// golang.org/x/text/currency cannot supply this: it has the rounding used for display, which
// differs for the rupiah and others.
func DecimalPlaces(currency string) int {
	switch currency {
	case "BIF", "CLP", "DJF", "GNF", "ISK", "JPY", "KMF", "KRW", "MGA",
		"PYG", "RWF", "UGX", "VND", "VUV", "XAF", "XOF", "XPF":
		return 0
	case "BHD", "IQD", "JOD", "KWD", "LYD", "OMR", "TND":
		return 3
	default:
		return 2
	}
}
