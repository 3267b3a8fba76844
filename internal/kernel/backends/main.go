// Command backends says which back ends this machine can run, and so which of them its tests cover.
package main

import (
	"fmt"
	"slices"

	"github.com/kummer/kummer/internal/kernel"
)

func main() {
	var lacking []kernel.Backend
	for b := range kernel.BackendCount {
		if !slices.Contains(kernel.Supported(), b) {
			lacking = append(lacking, b)
		}
	}
	fmt.Println("This machine runs the back ends", kernel.Supported())
	fmt.Println("It cannot run", lacking, "and its tests skip their kernels")
}
