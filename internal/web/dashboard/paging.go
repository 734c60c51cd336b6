package dashboard

import "github.com/orgdeck/orgdeck/internal/web/dashboard/client"

// maxCursors limits how many cursors a URL holds. The API pages only forward, so the URL repeats a
// list's query parameter with the cursors of the earlier pages, for the "Previous" link.
const maxCursors = 8

// cursor returns the cursor of the current page of the list that uses this query parameter.
func (v *visit) cursor(param string) string {
	cursors := v.r.URL.Query()[param]
	if len(cursors) == 0 {
		return ""
	}
	return cursors[len(cursors)-1]
}

// A connection is any of the API's lists.
type connection interface {
	GetTotalCount() int
	GetPageInfo() *client.PageInfo
}

// A pager holds the URLs of a list's other pages. A URL is empty if there is no such page.
type pager struct {
	Total                 int
	First, Previous, Next string
}

// Pager returns the pager of a list, or nil if the list fits on one page. Its links scroll to the
// element whose ID is param or, for a page's main list, "list".
func (s *screen) Pager(param string, list connection) *pager {
	query := s.request.URL.Query()
	cursors, anchor := query[param], param
	if param == "after" {
		anchor = "list"
	}
	pageURL := func(cursors []string) string {
		query[param] = cursors
		return s.urlWithQuery(query) + "#" + anchor
	}

	p := pager{Total: list.GetTotalCount()}
	if len(cursors) > 0 {
		p.First = pageURL(nil)
	}
	if len(cursors) > 1 {
		p.Previous = pageURL(cursors[:len(cursors)-1])
	}
	if info := list.GetPageInfo(); info.HasNextPage {
		p.Next = pageURL(append(cursors[max(0, len(cursors)+1-maxCursors):], info.EndCursor))
	}
	if p.First == "" && p.Next == "" {
		return nil
	}
	return &p
}
