package billing_test

import (
	"bytes"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/billing/payment"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestInvoiceAddsTheCountrysTaxAndKeepsWhatItWasIssuedWith(t *testing.T) {
	c := newCustomer(t, "tax_rates: [{ country: IT, name: VAT, percent: 22 }]").on("professional")
	require.Equal(t, 24278, c.billing("nextCharge { amount }").Get("nextCharge.amount").Int())

	untaxed := V{"name": "Acme Inc", "email": "ap@example.com", "address": "1 Main St", "country": "US"}
	c.call("updateBillingDetails", V{"details": untaxed}).OK()
	c.advance(30 * day)

	invoices := c.invoices()
	require.Equal(t, []string{"Acme Inc", "Acme Srl"}, invoices.Texts("billedTo.name"))
	require.JSONEq(t, `[{"description": "Professional plan, 1 April 2041 to 1 May 2041", "amount": {"amount": 19900}},
		{"description": "VAT 22%", "amount": {"amount": 4378}}]`, invoices.Get("1.lines").JSON())
	c.requireCharged(24278, 19900)
	_, err := c.W.DB.Exec("UPDATE invoices SET total = '{}'")
	require.ErrorContains(t, err, "stays as it was issued")
}

func TestInvoiceIsMailedToTheBillingEmailAddress(t *testing.T) {
	c := newCustomer(t).on("professional")

	letter := c.W.Mail.Take(apitest.BillingEmail, "Invoice 00000001 from Seller Ltd")

	require.Contains(t, letter.Text, "199.00 EUR")
	require.True(t, bytes.HasPrefix(letter.Attachments["invoice-00000001.pdf"], []byte("%PDF-")))
	require.Empty(t, c.W.Mail.Drain())
}

func TestViewerDownloadsInvoicesAndSeesWhatIsComingButChangesNothing(t *testing.T) {
	c := newCustomer(t).on("professional")
	viewer, stranger := c.as(c.W.SignUp("viewer"), c.org), c.as(c.W.SignUp("stranger"), c.org)
	c.org.WithViewer(viewer.Person)
	invoice := viewer.invoices().Get("0")

	status, pdf := c.W.Get(invoice.Get("pdfUrl").Text())

	require.Equal(t, http.StatusOK, status)
	require.True(t, bytes.HasPrefix(pdf, []byte("%PDF-")))
	require.Equal(t, 19900, viewer.billing("nextCharge { amount }").Get("nextCharge.amount").Int())
	require.Equal(t, "00000001", viewer.Node(invoice.ID(), "Invoice", "number").Get("number").Text())
	require.True(t, stranger.Node(invoice.ID(), "Invoice", "number").Null())
	for who, code := range map[*customer]fault.Code{viewer: fault.Forbidden, stranger: fault.NotFound} {
		who.choose("developer", "MONTH").Fails(code)
		who.call("updateBillingDetails", V{"details": apitest.BillingDetails()}).Fails(code)
		who.call("setPaymentMethod", V{"token": payment.TokenPays}).Fails(code)
		who.call("startPaymentMethodSetup", nil).Fails(code)
		who.call("removePaymentMethod", nil).Fails(code)
		who.Call("payInvoice", V{"id": invoice.ID()}).Fails(code)
	}
}

func TestInvoiceOfADeletedScopeIsGoneForAKeyToo(t *testing.T) {
	w := apitest.New(t)
	key, ada := w.ServiceKey(dbmodels.LevelWrite), w.SignUp("Ada")
	acme := ada.CreateOrganization("Acme")
	var invoices []string
	for _, scope := range []apitest.Scope{acme, ada} {
		ada.Buy(scope, "professional")
		id := ada.Billing(scope, "invoices { nodes { id } }").Get("invoices.nodes.0").ID()
		require.False(t, key.Node(id, "Invoice", "billedTo { name }").Null())
		invoices = append(invoices, id)
	}

	key.Call("deleteOrganization", V{"id": acme.ID}).OK()
	key.Call("eraseAccount", V{"id": ada.ID}).OK()

	for _, id := range invoices {
		require.True(t, key.Node(id, "Invoice", "billedTo { name }").Null())
		key.Call("payInvoice", V{"id": id}).Fails(fault.NotFound)
	}
}

func TestInvoiceLinkOpensOneInvoiceForTenMinutes(t *testing.T) {
	c := newCustomer(t).on("professional").on("enterprise")
	invoices := c.invoices()
	link := invoices.Get("0.pdfUrl").Text()
	status := func(link string) int {
		status, _ := c.W.Get(link)
		return status
	}

	otherInvoice := strings.Replace(link, invoices.Get("0").ID(), invoices.Get("1").ID(), 1)
	require.Equal(t, http.StatusNotFound, status(otherInvoice))
	require.Equal(t, http.StatusNotFound, status(strings.Replace(link, "expires=", "expires=1", 1)))
	require.Equal(t, http.StatusNotFound, status("/invoices/"+invoices.Get("0").ID()+".pdf"))
	c.W.Clock.Advance(8 * time.Minute)
	require.Equal(t, http.StatusOK, status(link))
	c.W.Clock.Advance(2 * time.Minute)
	require.Equal(t, http.StatusNotFound, status(link))
}

func TestBillingDetailsAreCleanedOrRefusedByField(t *testing.T) {
	c := newCustomer(t)
	for field, values := range map[string][]string{
		"name":    {" ", "Two\nlines"},
		"email":   {"books"},
		"address": {"\n \n", strings.Repeat("line\n", 11), strings.Repeat("x", 501), "bell\a"},
		"country": {"", "XX", "Italy", "UK"},
		"taxId":   {strings.Repeat("1", 51)},
	} {
		for _, value := range values {
			details := apitest.BillingDetails()
			details[field] = value
			c.call("updateBillingDetails", V{"details": details}).Fails(fault.BadInput, field)
		}
	}

	saved := c.call("updateBillingDetails", V{"details": V{
		"name": ` O'Żółć \u0000 ?0 `, "email": "Books <BOOKS@example.com>",
		"address": " Οδός 1 \r\n\r\nКиїв\r\n", "country": " pl", "taxId": " ",
	}}, "details { name email address country taxId }").OK()

	require.JSONEq(t, `{"name": "O'Żółć \\u0000 ?0", "email": "books@example.com",
		"address": "Οδός 1\nКиїв", "country": "PL", "taxId": null}`,
		saved.Get("details").JSON())
}
