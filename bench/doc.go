// Package bench holds the benchmarks, for people who study or tune transforms.
//
//	go test ./bench -bench 'Transform/backend=ifma/bits=50' -count 10 | tee out.txt
//	benchstat -col /dir out.txt
//
// Names are key=value pairs, as benchstat reads them. Besides ns/op they report
// ns/butterfly, ns/value or ns/p. Every back end that the machine has takes
// part. With -short the longest lengths are left out.
//
// The module in bench/peers compares kummer with other libraries.
package bench
