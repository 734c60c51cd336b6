package billing

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/billing/invoicepdf"
	"github.com/orgdeck/orgdeck/internal/billing/payment"
	"github.com/orgdeck/orgdeck/internal/catalog"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

// Choice is a plan that someone asks for.
type Choice struct {
	Plan     string
	Interval dbmodels.BillingInterval
}

// change is the effect of a Choice on a subscription. Quotes and charges are both computed from it,
// so that they always agree.
type change struct {
	after       dbmodels.Subscription
	effectiveAt time.Time
	// bill is nil when nothing is charged now.
	bill *dbmodels.Bill
	// samePlan is true if the choice is the current plan.
	samePlan bool
	upgrade  bool
}

func (s *Service) changeFor(b *dbmodels.Billing, choice Choice, now time.Time) (*change, error) {
	plan, err := s.planByKey(choice.Plan)
	if err != nil {
		return nil, err
	}
	c := &change{after: b.Subscription, effectiveAt: now}
	free := plan == s.Catalog.FreePlan()
	if free && b.Free() || !free && plan.Key == b.Plan && (b.Granted || choice.Interval == b.Interval) {
		c.after.Next, c.samePlan = nil, true
		return c, nil
	}
	var terms dbmodels.Terms
	if !free {
		if terms, err = termsOf(plan, choice.Interval); err != nil {
			return nil, err
		}
	}

	rankChange := slices.Index(s.Catalog.Plans, plan) - slices.Index(s.Catalog.Plans, s.Catalog.StoredPlan(b.Plan))
	c.upgrade = !free && (rankChange > 0 || rankChange == 0 && choice.Interval == dbmodels.Year)
	credit := s.credit(b, now)
	leavesMoneyOwed := len(credit) > 0 &&
		(b.Price.Currency != terms.Price.Currency || terms.Price.Amount+credit[0].Amount.Amount < 0)
	switch {
	case b.PeriodEndsAt != nil && (!c.upgrade || leavesMoneyOwed):
		c.after.Next, c.effectiveAt = &terms, *b.PeriodEndsAt
	case free:
		c.after = dbmodels.Subscription{}
	default:
		c.after = newPeriod(terms, now, now.Day())
		c.bill = s.billFor(c.after, b.Details, credit...)
	}
	return c, nil
}

func (s *Service) planByKey(key string) (*catalog.Plan, error) {
	if plan := s.Catalog.Plan(key); plan != nil {
		return plan, nil
	}
	var keys []string
	for _, plan := range s.Catalog.Plans {
		keys = append(keys, plan.Key)
	}
	return nil, fault.BadInput.On("plan", "There is no such plan. Choose one of: %s.", strings.Join(keys, ", "))
}

func termsOf(plan *catalog.Plan, interval dbmodels.BillingInterval) (dbmodels.Terms, error) {
	price := plan.MonthlyPrice
	if interval == dbmodels.Year {
		price = plan.YearlyPrice
	}
	switch {
	case price != nil:
		return dbmodels.Terms{Plan: plan.Key, Interval: interval, Price: *price}, nil
	case plan.MonthlyPrice == nil && plan.YearlyPrice == nil:
		return dbmodels.Terms{}, fault.BadInput.On("plan", "The %s plan is not on sale. Ask support for it.", plan.Name)
	default:
		return dbmodels.Terms{}, fault.BadInput.On("interval",
			"The %s plan is not sold by the %s.", plan.Name, strings.ToLower(string(interval)))
	}
}

// credit returns the invoice line, if any, that credits the unused days of a paid period. Today
// counts as unused, because the new plan is charged from today.
func (s *Service) credit(b *dbmodels.Billing, now time.Time) []dbmodels.InvoiceLine {
	if b.Free() || b.Granted || b.OpenInvoiceID != nil {
		return nil
	}
	days := daysBetween(*b.PeriodStartsAt, *b.PeriodEndsAt)
	unused := min(days, daysBetween(now, *b.PeriodEndsAt))
	if unused <= 0 {
		return nil
	}
	return []dbmodels.InvoiceLine{{
		Description: fmt.Sprintf("Unused days of the %s plan: %d of %d",
			s.Catalog.StoredPlan(b.Plan).Name, unused, days),
		Amount: catalog.Money{Amount: -(b.Price.Amount*unused + days/2) / days, Currency: b.Price.Currency},
	}}
}

// billFor prices a period. It adds no tax if customer is nil, as it is for a quote before any
// billing details are saved.
func (s *Service) billFor(
	period dbmodels.Subscription, customer *catalog.Party, credits ...dbmodels.InvoiceLine,
) *dbmodels.Bill {
	bill := &dbmodels.Bill{
		Seller: s.Catalog.Seller, Total: catalog.Money{Currency: period.Price.Currency},
		PeriodStartsAt: *period.PeriodStartsAt, PeriodEndsAt: *period.PeriodEndsAt,
		Sandbox: s.Payments() == payment.KindSandbox,
	}
	add := func(line dbmodels.InvoiceLine) {
		bill.Lines = append(bill.Lines, line)
		bill.Total.Amount += line.Amount.Amount
	}
	add(dbmodels.InvoiceLine{
		Description: fmt.Sprintf("%s plan, %s to %s",
			s.Catalog.StoredPlan(period.Plan).Name,
			invoicepdf.Date(bill.PeriodStartsAt), invoicepdf.Date(bill.PeriodEndsAt)),
		Amount: period.Price,
	})
	for _, credit := range credits {
		add(credit)
	}
	if customer != nil {
		bill.BilledTo = *customer
		if rate, taxed := s.Catalog.TaxRates[customer.Country]; taxed {
			tax := catalog.Money{Amount: rate.On(bill.Total.Amount), Currency: bill.Total.Currency}
			add(dbmodels.InvoiceLine{Description: rate.String(), Amount: tax, Tax: true})
		}
	}
	return bill
}

// renewal returns the period that follows this one, for a subscription that renews.
func renewal(subscription dbmodels.Subscription) dbmodels.Subscription {
	return newPeriod(nextTerms(subscription), *subscription.PeriodEndsAt, subscription.AnniversaryDay)
}
