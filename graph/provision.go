package graph

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/provision"
)

func (r mutation) ProvisionAccount(ctx context.Context, externalID, email, name string) (*dbmodels.Account, error) {
	return r.s.Provision.Account(ctx, externalID, email, name)
}

func (r mutation) ProvisionOrganization(
	ctx context.Context, externalID, name string, slug *string, ownerID string,
) (*dbmodels.Organization, error) {
	return r.s.Provision.Organization(ctx,
		provision.NewOrganization{ExternalID: externalID, Name: name, Slug: slug, OwnerID: ownerID})
}

func (r mutation) ProvisionProject(ctx context.Context, externalID, scopeID, name string) (*dbmodels.Project, error) {
	return r.s.Provision.Project(ctx, externalID, scopeID, name)
}

func (r mutation) ProvisionMember(
	ctx context.Context, organizationID, accountID string, role dbmodels.OrganizationRole,
) (*dbmodels.Membership, error) {
	return r.s.Organizations.Provision(ctx, organizationID, accountID, role)
}

func (r mutation) ProvisionCollaborator(
	ctx context.Context, projectID, accountID, roleID string,
) (*dbmodels.Collaborator, error) {
	return r.s.Projects.ProvisionCollaborator(ctx, projectID, accountID, roleID)
}

func (r mutation) SetExternalID(ctx context.Context, id string, externalID *string) (dbmodels.Node, error) {
	return nodeAfter[dbmodels.Node](ctx, id, r.s.Provision.SetExternalID(ctx, id, externalID))
}

func (r mutation) UpdateMetadata(ctx context.Context, id string, patch any) (dbmodels.Node, error) {
	return nodeAfter[dbmodels.Node](ctx, id, r.s.Provision.UpdateMetadata(ctx, id, patch))
}

func (r accountFields) ExternalID(ctx context.Context, parent *dbmodels.Account) (*string, error) {
	label, err := labelOf(ctx, parent)
	return label.ExternalID, err
}

func (r accountFields) Metadata(ctx context.Context, parent *dbmodels.Account) (any, error) {
	label, err := labelOf(ctx, parent)
	return label.Metadata, err
}

func (r organizationFields) ExternalID(ctx context.Context, parent *dbmodels.Organization) (*string, error) {
	label, err := labelOf(ctx, parent)
	return label.ExternalID, err
}

func (r organizationFields) Metadata(ctx context.Context, parent *dbmodels.Organization) (any, error) {
	label, err := labelOf(ctx, parent)
	return label.Metadata, err
}

func (r projectFields) ExternalID(ctx context.Context, parent *dbmodels.Project) (*string, error) {
	label, err := labelOf(ctx, parent)
	return label.ExternalID, err
}

func (r projectFields) Metadata(ctx context.Context, parent *dbmodels.Project) (any, error) {
	label, err := labelOf(ctx, parent)
	return label.Metadata, err
}

// labelOf returns an empty label for an object that was deleted since it was read.
func labelOf[P dbmodels.Node](ctx context.Context, parent P) (provision.Label, error) {
	label, err := batch(ctx, parent, P.NodeID, func(ids []string) ([]*provision.Label, error) {
		return viewOf(ctx).s.Provision.Labels(ctx, ids)
	})
	if label == nil {
		return provision.Label{}, err
	}
	return *label, err
}
