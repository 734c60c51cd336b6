package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
)

// The shape of the data. Keep it equal to what peers/schema.sql seeds.
const (
	accountsEach      = 20
	membersEach       = 50
	projectsEach      = 20
	collaboratorsEach = 3
	// maxCallers is how many organizations' Owners take turns to call.
	maxCallers = 1000
)

// Organizations are numbered from 1, as are the accounts and projects below.

func ownerOf(organization int) int   { return (organization-1)*accountsEach + 1 }
func projectOf(organization int) int { return (organization-1)*projectsEach + 5 }
func emailOf(account int) string     { return fmt.Sprintf("account%d@example.test", account) }

func memberOf(organization, k, organizations int) int {
	return ((organization-1)*accountsEach+k*401)%(organizations*accountsEach) + 1
}

// callers spreads the calling Owners' organizations evenly over the data.
func callers(organizations int) (numbers []int) {
	count := min(organizations, maxCallers)
	for i := range count {
		numbers = append(numbers, i*(organizations/count)+1)
	}
	return numbers
}

// writeOrganizations writes the import's rows for the organizations from first to last.
// Their people are among the accounts of those same organizations.
func writeOrganizations(w io.Writer, first, last int) {
	before, count := first-1, last-first+1
	row := func(organization int, project string, account int, role string) {
		account += before * accountsEach
		fmt.Fprintf(w, "Organization %d,%s,%s,Account %d,%s\n",
			before+organization, project, emailOf(account), account, role)
	}
	for o := 1; o <= count; o++ {
		for k := range membersEach {
			role := "Viewer"
			if k < 2 {
				role = "Owner"
			}
			row(o, "", memberOf(o, k, count), role)
		}
		for p := (o-1)*projectsEach + 1; p <= o*projectsEach; p++ {
			for c := 1; c <= collaboratorsEach; c++ {
				row(o, fmt.Sprint("Project ", before*projectsEach+p), (p+c*6007)%(count*accountsEach)+1, "Editor")
			}
		}
	}
}

func writeRoster(path string, rows func(io.Writer)) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	defer file.Close()
	w := bufio.NewWriter(file)
	fmt.Fprintln(w, "organization,project,email,name,role")
	rows(w)
	return w.Flush()
}
