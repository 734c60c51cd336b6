package billing

import (
	"time"

	"github.com/orgdeck/orgdeck/dbmodels"
)

const day = 24 * time.Hour

// newPeriod returns a paid subscription that runs from start until anniversaryDay of the next month
// or year. In a shorter month, it ends on the last day.
func newPeriod(terms dbmodels.Terms, start time.Time, anniversaryDay int) dbmodels.Subscription {
	start = start.UTC()
	months := 1
	if terms.Interval == dbmodels.Year {
		months = 12
	}
	first := start.AddDate(0, 0, 1-start.Day()).AddDate(0, months, 0)
	lastDay := first.AddDate(0, 1, -1).Day()
	end := first.AddDate(0, 0, min(anniversaryDay, lastDay)-1)
	return dbmodels.Subscription{
		Terms: terms, AnniversaryDay: anniversaryDay, PeriodStartsAt: &start, PeriodEndsAt: &end,
	}
}

// daysBetween counts calendar days in UTC, so that a prorated price stays the same for a whole day.
func daysBetween(from, to time.Time) int64 {
	return int64(to.Truncate(day).Sub(from.Truncate(day)) / day)
}

// nextTerms returns the terms that apply once the current period has ended.
func nextTerms(subscription dbmodels.Subscription) dbmodels.Terms {
	switch {
	case subscription.Next != nil:
		return *subscription.Next
	case subscription.Granted:
		return dbmodels.Terms{}
	default:
		return subscription.Terms
	}
}

// renews reports whether the subscription will be charged again when the period ends.
func renews(subscription dbmodels.Subscription) bool { return !nextTerms(subscription).Free() }
