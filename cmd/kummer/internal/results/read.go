package results

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/kummer/kummer/cmd/kummer/internal/disk"
	"github.com/kummer/kummer/cmd/kummer/internal/format"
	"github.com/kummer/kummer/cmd/kummer/internal/notes"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
	"github.com/kummer/kummer/cmd/kummer/internal/textfile"
)

// Touched reports whether any file may hold primes of r, which is one of [Units].
func (d Dir) Touched(r sieve.Range) (bool, error) {
	files, err := d.files(folderOf(r), r)
	return len(files) > 0, err
}

// Read returns what is stored for r, which is one of [Units]. It may miss a
// file that is being sealed, so whoever reports gaps uses [Dir.Walk]. The error
// wraps [format.ErrVersion] if a newer program wrote any of it.
func (d Dir) Read(r sieve.Range) (*Unit, error) {
	return disk.Rereading(func() (*Unit, error) { return d.readOnce(r) })
}

func (d Dir) readOnce(r sieve.Range) (*Unit, error) {
	files, err := d.files(folderOf(r), r)
	if err != nil {
		return nil, err
	}
	// Listed after the files, so that a replacement is never seen without the
	// withdrawal that it answers.
	excluded, err := d.Notes.Exclusions()
	if err != nil {
		return nil, err
	}
	unit := newUnit(r)
	unit.files = files
	for i := range files {
		err := d.disk.ReadFile(files[i].path, func(text *os.File) error { return unit.load(&files[i], text, excluded) })
		if err != nil {
			return nil, err
		}
	}
	return unit, nil
}

// load adds every sound line of a file to the entries, and notes the others.
func (unit *Unit) load(f *file, text io.Reader, excluded notes.Exclusions) error {
	damage, err := scanLines(format.Results, f, text, func(line []byte, place Place) error {
		record, err := parseLine(line)
		if err != nil {
			return err
		}
		f.records++
		return unit.add(Stored{record, place}, f.span, excluded)
	})
	f.damaged = len(damage) > 0
	unit.Damage = append(unit.Damage, damage...)
	return err
}

// scanLines offers each line of a file to use, and returns those that it refuses.
func scanLines(kind format.Kind, f *file, text io.Reader, use func(line []byte, place Place) error) ([]Damage, error) {
	var damage []Damage
	lines, place := textfile.Lines(text), Place{File: f.path}
	for lines.Scan() {
		place.Line++
		cause := use(bytes.TrimSpace(lines.Bytes()), place)
		if cause == nil {
			continue
		}
		isHeader, err := kind.CheckHeader(lines.Text())
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f.path, err)
		}
		if isHeader || strings.TrimSpace(lines.Text()) == "" {
			continue
		}
		if n := len(damage) - 1; n >= 0 && damage[n].Place.Line+damage[n].Lines == place.Line {
			damage[n].Lines++
		} else {
			damage = append(damage, Damage{place, 1, cause})
		}
	}
	// The last line of a journal may be half written, and is then no result.
	if n := len(damage) - 1; n >= 0 && damage[n].Place.Line == place.Line && f.role == journal {
		damage = damage[:n]
	}
	return damage, lines.Err()
}

func (unit *Unit) add(s Stored, span sieve.Range, excluded notes.Exclusions) error {
	if !span.Has(s.P) {
		return fmt.Errorf("p = %d does not belong in this file", s.P)
	}
	if !unit.Range.Has(s.P) {
		return nil
	}
	switch entry := unit.entry(s.P); {
	case entry == nil:
		return fmt.Errorf("p = %d is not prime", s.P)
	case excluded.Withdrawals.Covers(s.Origin) || excluded.Rejection(s.P, s.Digest) != nil:
		entry.Withdrawn = append(entry.Withdrawn, s)
	default:
		entry.Records = append(entry.Records, s)
	}
	return nil
}
