//go:build !linux

package memory

// processRoom knows of no limit, as only Linux says what counts against one.
func processRoom() Room { return Room{Bytes: unlimited} }
