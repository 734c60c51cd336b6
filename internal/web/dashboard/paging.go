package dashboard

import "github.com/orgdeck/orgdeck/internal/web/dashboard/client"

// The API pages forward only, so an address repeats a list's parameter to remember
// the cursors that led to it. maxTrail keeps that address short.
const maxTrail = 8

// cursor is where the list with that parameter starts.
func (v *visit) cursor(param string) string {
	trail := v.r.URL.Query()[param]
	if len(trail) == 0 {
		return ""
	}
	return trail[len(trail)-1]
}

// A connection is any of the API's lists.
type connection interface {
	GetTotalCount() int
	GetPageInfo() *client.PageInfo
}

// A pager holds the addresses of a list's other pages. Those that do not exist are empty.
type pager struct {
	Total                 int
	First, Previous, Next string
}

// Pager returns the pager of a list, or nil if the list fits on one page. Its links lead to the
// element with the parameter as its ID or, for a page's main list, to "list".
func (s *screen) Pager(param string, list connection) *pager {
	query := s.request.URL.Query()
	trail, anchor := query[param], param
	if param == "after" {
		anchor = "list"
	}
	along := func(trail []string) string {
		query[param] = trail
		return s.address(query) + "#" + anchor
	}

	p := pager{Total: list.GetTotalCount()}
	if len(trail) > 0 {
		p.First = along(nil)
	}
	if len(trail) > 1 {
		p.Previous = along(trail[:len(trail)-1])
	}
	if info := list.GetPageInfo(); info.HasNextPage {
		p.Next = along(append(trail[max(0, len(trail)+1-maxTrail):], info.EndCursor))
	}
	if p.First == "" && p.Next == "" {
		return nil
	}
	return &p
}
