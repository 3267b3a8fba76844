package results

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/kummer/kummer/internal/input"
	"github.com/kummer/kummer/internal/sieve"
)

const (
	sealedSuffix  = ".txt"
	journalSuffix = ".part"
)

// A Place is a line of a file.
type Place struct {
	File string
	Line int
}

// String returns "file:line".
func (p Place) String() string { return fmt.Sprintf("%s:%d", p.File, p.Line) }

// Stored is a record and where it stands.
type Stored struct {
	Record
	Place Place
}

// A Slot is all that is stored for one prime.
type Slot struct {
	P uint32
	// Records is empty for a prime that is missing, and has several entries for
	// one that was stored more than once.
	Records []Stored
	// Withdrawn are records that do not count.
	Withdrawn []Stored
}

// Distinct returns the records less those that agree with an earlier one. More
// than one is a conflict.
func (s *Slot) Distinct() []Stored {
	if len(s.Records) < 2 {
		return s.Records
	}
	var distinct []Stored
	for _, r := range s.Records {
		if !slices.ContainsFunc(distinct, func(d Stored) bool { return d.Agrees(&r.Record) }) {
			distinct = append(distinct, r)
		}
	}
	return distinct
}

// Damage is a run of adjacent lines that could not be used.
type Damage struct {
	Place Place
	Lines int
	Cause error
}

// String names the place and the cause.
func (d Damage) String() string {
	if d.Lines > 1 {
		return fmt.Sprintf("%s and the next %d: %v", d.Place, d.Lines-1, d.Cause)
	}
	return fmt.Sprintf("%s: %v", d.Place, d.Cause)
}

// A Piece is the content of a work unit, or of a part of one.
type Piece struct {
	Range sieve.Range
	// Slots has an entry for every odd prime of the range, ascending.
	Slots  []Slot
	Damage []Damage
	files  []file
}

// A file holds only primes of the range that its name begins with.
type file struct {
	path    string
	span    sieve.Range
	records int
	damaged bool
}

func (d Dir) files(r sieve.Range) ([]file, error) {
	folder := folderOf(r)
	names, err := d.list(folder)
	var files []file
	for _, name := range names {
		span, ok := parseRangeName(name)
		if ok && !span.Intersect(r).Empty() && unitOf(r.From).Covers(span) &&
			(strings.HasSuffix(name, sealedSuffix) || strings.HasSuffix(name, journalSuffix)) {
			files = append(files, file{path: filepath.Join(d.path, folder, name), span: span})
		}
	}
	return files, err
}

// Touched reports whether any file may hold primes of r, which is one of [Pieces].
func (d Dir) Touched(r sieve.Range) (bool, error) {
	files, err := d.files(r)
	return len(files) > 0, err
}

// Read returns what is stored for r, which is one of [Pieces]. The error wraps
// [ErrVersion] if a newer program wrote any of it.
func (d Dir) Read(r sieve.Range) (piece *Piece, err error) {
	// A file vanishes when another process seals its records into a new one.
	for range 20 {
		if piece, err = d.readOnce(r); !vanished(err) {
			break
		}
	}
	return piece, err
}

func vanished(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ESTALE)
}

// Walk reads a range in ascending order. progress may be nil.
func (d Dir) Walk(ctx context.Context, r sieve.Range, progress func(done float64), visit func(*Piece) error) error {
	for span := range Pieces(r) {
		if err := ctx.Err(); err != nil {
			return err
		}
		piece, err := d.Read(span)
		if err != nil {
			return err
		}
		if err := visit(piece); err != nil {
			return err
		}
		if progress != nil {
			progress(float64(span.To-r.From) / float64(r.To-r.From))
		}
	}
	return nil
}

func newPiece(r sieve.Range) *Piece {
	primes := slices.Collect(r.Primes())
	piece := &Piece{Range: r, Slots: make([]Slot, len(primes))}
	for i, p := range primes {
		piece.Slots[i].P = p
	}
	return piece
}

func (d Dir) readOnce(r sieve.Range) (*Piece, error) {
	piece := newPiece(r)
	var err error
	if piece.files, err = d.files(r); err != nil {
		return nil, err
	}
	// Listed after the files, so that a replacement is never seen without the
	// withdrawal that it answers.
	withdrawals, err := d.Withdrawals()
	if err != nil {
		return nil, err
	}
	for i := range piece.files {
		f := &piece.files[i]
		text, err := os.Open(f.path)
		if err != nil {
			return nil, err
		}
		err = piece.load(f, text, withdrawals)
		closeRead(text)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f.path, err)
		}
	}
	return piece, nil
}

// load adds every sound line of a file to the slots, and notes the others.
func (piece *Piece) load(f *file, text io.Reader, withdrawals Withdrawals) error {
	var damage []Damage
	lines, place := input.Lines(text), Place{File: f.path}
	for lines.Scan() {
		place.Line++
		record, err := parseLine(bytes.TrimSpace(lines.Bytes()))
		if err == nil {
			f.records++
			err = piece.add(Stored{record, place}, f.span, withdrawals)
		} else if isHeader, errVersion := checkHeader(lines.Text()); errVersion != nil {
			return errVersion
		} else if isHeader || strings.TrimSpace(lines.Text()) == "" {
			continue
		}
		if err == nil {
			continue
		}
		if n := len(damage) - 1; n >= 0 && damage[n].Place.Line+damage[n].Lines == place.Line {
			damage[n].Lines++
		} else {
			damage = append(damage, Damage{place, 1, err})
		}
	}
	// The last line of a journal may be half written, and is then no result.
	if n := len(damage) - 1; n >= 0 && damage[n].Place.Line == place.Line && strings.HasSuffix(f.path, journalSuffix) {
		damage = damage[:n]
	}
	f.damaged = len(damage) > 0
	piece.Damage = append(piece.Damage, damage...)
	return lines.Err()
}

func (piece *Piece) add(s Stored, span sieve.Range, withdrawals Withdrawals) error {
	if !span.Has(s.P) {
		return fmt.Errorf("p = %d does not belong in this file", s.P)
	}
	if !piece.Range.Has(s.P) {
		return nil
	}
	i, found := slices.BinarySearchFunc(piece.Slots, s.P, func(slot Slot, p uint32) int { return cmp.Compare(slot.P, p) })
	if !found {
		return fmt.Errorf("p = %d is not prime", s.P)
	}
	if slot := &piece.Slots[i]; withdrawals.Covers(s.Origin) {
		slot.Withdrawn = append(slot.Withdrawn, s)
	} else {
		slot.Records = append(slot.Records, s)
	}
	return nil
}
