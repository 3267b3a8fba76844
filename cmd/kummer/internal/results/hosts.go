package results

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/kummer/kummer/cmd/kummer/internal/disk"
	"github.com/kummer/kummer/cmd/kummer/internal/format"
	"github.com/kummer/kummer/cmd/kummer/internal/textfile"
)

// A hostSearch looks for hosts among the results and audits, and reads each file only once.
type hostSearch struct {
	dir  Dir
	read map[string]bool // by path
}

// find is a [notes.HostSearch].
func (s *hostSearch) find(host string, see func(format.Origin)) (found bool, err error) {
	names, err := s.dir.resultFolders()
	for _, name := range names {
		for _, folder := range []string{name, filepath.Join(auditsFolder, name)} {
			if found, err := disk.Rereading(func() (bool, error) { return s.findIn(folder, host, see) }); found || err != nil {
				return found, err
			}
		}
	}
	return false, err
}

func (s *hostSearch) findIn(folder, host string, see func(format.Origin)) (found bool, err error) {
	names, err := s.dir.disk.List(folder)
	for _, name := range names {
		f, ok := s.dir.fileNamed(folder, name)
		if !ok || s.read[f.path] {
			continue
		}
		err := s.dir.disk.ReadFile(f.path, func(text *os.File) error {
			return eachOrigin(text, func(o format.Origin) {
				found = found || o.Host == host
				see(o)
			})
		})
		s.read[f.path] = err == nil
		if found || err != nil {
			return found, err
		}
	}
	return false, err
}

// eachOrigin visits the origin of each sound line of a file of results or audits.
func eachOrigin(file io.Reader, visit func(format.Origin)) error {
	lines := textfile.Lines(file)
	for lines.Scan() {
		text, _ := format.CheckedText(bytes.TrimSpace(lines.Bytes())) // empty for a damaged line
		if i := strings.LastIndex(text, " host="); i >= 0 {
			f := format.Fields{Rest: text[i+1:]}
			if o := f.Origin(); f.Err == nil {
				visit(o)
			}
		}
	}
	return lines.Err()
}
