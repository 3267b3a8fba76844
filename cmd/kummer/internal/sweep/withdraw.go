package sweep

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/kummer/kummer/cmd/kummer/internal/format"
	"github.com/kummer/kummer/cmd/kummer/internal/input"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
)

// Withdraw makes every result of a host count as missing, and returns how many
// of its primes are then left to compute again.
//
// resume is for a host that computes its own replacements. While an earlier
// withdrawal is not yet made good, nothing more is then withdrawn, and kept
// counts the primes that the host has stored since.
func Withdraw(ctx context.Context, dir results.Dir, host string, resume bool, progress func(done float64), warn func(message string)) (waiting, kept uint64, err error) {
	host = format.Word(host)
	extent, err := dir.Extent()
	if err != nil {
		return 0, 0, err
	}
	if err := dir.WarnOfFiles(extent, warn); err != nil {
		return 0, 0, err
	}
	var until time.Time
	hosts := map[string]bool{}
	see := func(o format.Origin) bool {
		hosts[o.Host] = true
		if o.Host == host && o.Run.After(until) {
			until = o.Run
		}
		return o.Host == host
	}
	var counting uint64
	err = dir.Walk(ctx, extent, progress, func(unit *results.Unit) error {
		for _, entry := range unit.Entries {
			ours := 0
			for _, s := range entry.Records {
				if see(s.Origin) {
					ours++
				}
			}
			if ours > 0 && ours == len(entry.Records) {
				counting++
			} else if len(entry.Records) == 0 && slices.ContainsFunc(entry.Withdrawn, func(s results.Stored) bool { return s.Host == host }) {
				waiting++
			}
		}
		return nil
	})
	if err != nil {
		return 0, 0, err
	}
	withResults := slices.Sorted(maps.Keys(hosts))
	failures, err := dir.Notes.Failures()
	if err != nil {
		return 0, 0, err
	}
	withdrawals, err := dir.Notes.Withdrawals()
	if err != nil {
		return 0, 0, err
	}
	failedSince := false
	for _, f := range failures {
		if see(f.Origin) && !withdrawals.Covers(f.Origin) {
			failedSince = true
		}
	}
	// Its clock may be ahead of ours, also in a run that has stored nothing yet.
	runs, err := dir.Notes.Runs()
	if err != nil {
		return 0, 0, err
	}
	for _, run := range runs {
		see(run)
	}
	_, before := withdrawals[host]
	if !before && !hosts[host] {
		return 0, 0, input.Errorf("%s has nothing from host %s; its hosts are: %s",
			dir.Path(), host, strings.Join(slices.Sorted(maps.Keys(hosts)), ", "))
	}
	if !before && waiting == 0 && !slices.Contains(withResults, host) {
		warn(fmt.Sprintf("host %s has stored no result, so only its audits and failures are withdrawn; is the name right? The hosts with results are: %s",
			host, cmp.Or(strings.Join(withResults, ", "), "none")))
	}
	if waiting > 0 && resume && !failedSince {
		return waiting, counting, dir.Notes.Mend(extent)
	}
	see(format.Origin{Host: host, Run: time.Now()})
	if earlier, found := withdrawals[host]; found {
		see(format.Origin{Host: host, Run: earlier.Add(time.Second)}) // as a run that began since is stamped
	}
	if err := dir.Notes.Withdraw(host, until); err != nil {
		return 0, 0, err
	}
	return counting + waiting, 0, dir.Notes.Mend(extent)
}
