package convolve

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// Naturals is a product of two big integers without their signs. They are cut into chunks, which
// are multiplied as polynomials modulo three primes. The coefficients are then added up, with carries.
type Naturals struct {
	*chunkMeans
	x, y       []big.Word // x is the longer
	lenX, lenY int        // in chunks
	shape      fft.Shape
	window     int // if not 0, x goes through in windows of this length
}

// chunkMeans is a chunking with its tables.
type chunkMeans struct {
	bits  int
	means means
	basis *basis[uint64]
}

type chunkKey struct {
	backend           kernel.Backend
	thirdLog, longLog int
}

var knownChunkings cache[chunkKey, *chunkMeans]

// chunkMeansFor returns the means for operands of so many words of 64 bits.
func chunkMeansFor(short, long int) *chunkMeans {
	const cachedChunkings = 16
	// The means change at three times a power of two, where the length of the transforms does not.
	key := chunkKey{kernel.Active(), word.CeilLog2(word.CeilDiv(short, 3)), word.CeilLog2(long)}
	return knownChunkings.get(key, uint64(key.thirdLog), cachedChunkings, func() *chunkMeans {
		c := cheapestChunking(math.Ldexp(3, key.thirdLog), key.backend)
		longestLog := key.longLog + 1
		if c.bits < 64 {
			longestLog++
		}
		butterfly := chunkPrimes * cost.WordButterflyNanos(64, c.primes[0])
		return &chunkMeans{c.bits, means{primes: chunkPrimes, butterflyNanos: butterfly}, newBasis[uint64](c.primes, longestLog, false)}
	})
}

// NewNaturals plans the product of x and y, which are not empty. It allocates nothing large.
func NewNaturals(x, y []big.Word, threads int) Naturals {
	if len(x) < len(y) {
		x, y = y, x
	}
	return newNaturals(x, y, chunkMeansFor(chunksIn(len(y), 64), chunksIn(len(x), 64)), threads)
}

func newNaturals(x, y []big.Word, c *chunkMeans, threads int) Naturals {
	n := Naturals{chunkMeans: c, x: x, y: y, lenX: chunksIn(len(x), c.bits), lenY: chunksIn(len(y), c.bits)}
	n.window = windowFor(n.lenY, n.lenX)
	length := cmp.Or(n.window, linearLength(n.lenY, n.lenX))
	n.shape = fft.NewShape[uint64](length, threads > 1 && n.window == 0 && length >= cost.SharedProductTerms)
	return n
}

// regroups reports whether the chunks are other than the words.
func (n *Naturals) regroups() bool { return n.bits != 64 || bits.UintSize != 64 }

// bufferWords returns the memory for the chunks of the product and of the operands. The product takes the place of
// those, but for windows. There is none if it goes straight into z, as nothing can fail once its first word is written.
func (n *Naturals) bufferWords(team parallel.Team) int {
	switch length := n.lenX + n.lenY; {
	case n.window > 0 && n.regroups():
		return 2 * length
	case n.window > 0 || n.regroups() || team.CanStop():
		return length
	}
	return 0
}

// Words returns the scratch memory on a team.
func (n *Naturals) Words(team parallel.Team) uint64 {
	polys := uint64(chunkPrimes + 1)
	if n.window > 0 { // the transforms of y and of each thread
		polys = chunkPrimes * uint64(1+min(team.Size(), n.windows()))
	}
	// An excess has its own transforms.
	return uint64(n.bufferWords(team)) + (polys+1)*uint64(n.shape.Words())
}

func (n *Naturals) windows() int { return word.CeilDiv(n.lenX+n.lenY-1, n.window-n.lenY+1) }

// Multiply sets the len(x)+len(y) words of z to the product, and returns z. It may overlap the
// operands. It is unchanged after an error, and if the team stops, when the result is nil.
func (n *Naturals) Multiply(team parallel.Team, z []big.Word) ([]big.Word, error) {
	length, size := n.lenX+n.lenY, n.bufferWords(team)
	var room []uint64
	if size == 0 {
		room = asChunks(z)
	} else {
		buffer, err := memory.Get(uint64(size))
		if err != nil {
			return nil, err
		}
		defer buffer.Put()
		room = buffer.Words[:size]
	}

	p := &chunkProduct{Naturals: *n, product: room[:length]}
	p.cut(team, room[len(room)-length:])
	if team.Stopped() { // the chunks may hold anything
		return nil, nil
	}
	if err := p.multiply(team); err != nil || team.Stopped() {
		return nil, err
	}
	if size > 0 {
		p.words(team.Unstoppable(), z)
	}
	return z, nil
}
