package project_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

const week = 7 * 24 * time.Hour

func offerTo(project *apitest.Project, recipient *apitest.Person) string {
	recipient.W.T.Helper()
	return project.Creator.Call("offerProject", V{"id": project.ID, "email": recipient.Email}).OK().ID()
}

func offersOf(recipient *apitest.Person) []string {
	return recipient.Me("projectOffers { nodes { id } }").Get("projectOffers.nodes").Texts("id")
}

func TestAnAcceptedOfferMovesTheProjectWhereTheRecipientChooses(t *testing.T) {
	w := apitest.New(t)
	seller, buyer := w.SignUp("seller"), w.SignUp("buyer")
	site := seller.CreateProject(seller, "Website").WithCollaborator(buyer, "Read-only")
	offer := offerTo(site, buyer)
	require.Equal(t, offer, w.Mail.Take(buyer.Email, "offers you Website").Token())
	require.Equal(t, offer,
		buyer.Me("notifications { nodes { subject { id } } }").Get("notifications.nodes.0.subject").ID())
	require.Equal(t, offer, seller.Node(site.ID, "Project", "offer { id }").Get("offer").ID())

	buyer.Call("acceptProjectOffer", V{"id": offer, "scopeId": seller.ID}).Fails(fault.NotFound, "scopeId")
	buyer.Call("acceptProjectOffer", V{"id": offer, "scopeId": buyer.ID}).OK()

	w.Mail.Take(seller.Email, "was accepted")
	seller.Call("enterProject", V{"id": site.ID}).Fails(fault.NotFound)
	seller.Call("deleteAccount", V{"password": seller.Password}).OK()
	require.JSONEq(t, `{"myAccess": {"via": "PERSONAL_OWNER"}, "offer": null, "collaborators": {"totalCount": 0}}`,
		buyer.Node(site.ID, "Project", "myAccess { via } offer { id } collaborators { totalCount }").JSON())
}

func TestAnOfferNeedsVerifiedEmailAddressesOnBothSides(t *testing.T) {
	w := apitest.New(t)
	seller, buyer := w.SignUp("seller"), w.SignUpUnverified("buyer")
	site := seller.CreateProject(seller, "Website")
	buyer.Call("offerProject", V{"id": buyer.CreateProject(buyer, "Diary").ID, "email": seller.Email}).
		Fails(fault.EmailNotVerified)
	seller.Call("offerProject", V{"id": site.ID, "email": seller.Email}).Fails(fault.BadInput, "email")
	seller.Call("offerProject", V{"id": site.ID, "email": "nobody"}).Fails(fault.BadInput, "email")
	acceptance := V{"id": offerTo(site, buyer), "scopeId": buyer.ID}

	require.Empty(t, offersOf(buyer))
	buyer.Call("acceptProjectOffer", acceptance).Fails(fault.NotFound)

	buyer.Call("verifyEmail", V{"token": w.Mail.Take(buyer.Email, "Verify").Token()}).OK()
	buyer.Call("acceptProjectOffer", acceptance).OK()
}

func TestAnOfferThatDoesNotFitStaysOpen(t *testing.T) {
	w := apitest.New(t)
	seller, buyer := w.SignUp("seller"), w.SignUp("buyer")
	offer := offerTo(seller.CreateProject(seller, "Website"), buyer)
	for range 3 {
		buyer.CreateProject(buyer, "Diary")
	}
	w.Mail.Drain()

	buyer.Call("acceptProjectOffer", V{"id": offer, "scopeId": buyer.ID}).Fails(fault.PlanLimit)

	require.Empty(t, w.Mail.Drain())
	buyer.Call("acceptProjectOffer", V{"id": offer, "scopeId": buyer.CreateOrganization("Home").ID}).OK()
}

func TestAnOfferThatHasEndedCannotBeAccepted(t *testing.T) {
	w := apitest.New(t)
	founder, seller, buyer := w.SignUp("founder"), w.SignUp("seller"), w.SignUp("buyer")
	acme := founder.CreateOrganization("Acme").WithOwner(seller)
	site := seller.CreateProject(acme, "Website")

	for how, end := range map[string]func(offer string){
		"withdrawn": func(offer string) { founder.Call("withdrawProjectOffer", V{"id": offer}).OK() },
		"replaced":  func(string) { seller.Call("offerProject", V{"id": site.ID, "email": "other@example.com"}).OK() },
		"expired":   func(string) { w.Clock.Advance(week) },
		"declined": func(offer string) {
			buyer.Call("declineProjectOffer", V{"id": offer}).OK()
			w.Mail.Take(seller.Email, "was declined")
		},
		"its sender lost the right, and got it back": func(string) {
			for _, role := range []string{"VIEWER", "OWNER"} {
				founder.Call("changeMemberRole", V{"membershipId": acme.MembershipOf(seller), "role": role}).OK()
			}
		},
	} {
		offer := offerTo(site, buyer)
		w.Clock.Advance(week - time.Hour)
		require.Equal(t, []string{offer}, offersOf(buyer), how)

		end(offer)

		require.Empty(t, offersOf(buyer), how)
		require.Equal(t, how != "replaced", founder.Node(site.ID, "Project", "offer { id }").Get("offer").Null(), how)
		buyer.Call("acceptProjectOffer", V{"id": offer, "scopeId": buyer.ID}).Fails(fault.NotFound, "id")
	}
}
