package kernel

// A Codelet is the passes and the tail of one block. It checks their lengths and looks up their kernels
// once, which saves a fifth of the time of the shortest transforms. [Field] explains the bounds of its values.
type Codelet[T Word] struct {
	words                    int
	first                    firstKernel[T] // nil if the block is all tail
	firstWidth               int
	passes                   []codeletPass[T]
	forwardTail, inverseTail tailKernel[T]
	tailJ                    int
	forward, inverse         []Group
	p                        *params
}

type codeletPass[T Word] struct {
	Pass
	forward, inverse passKernel[T]
}

// NewCodelet returns the codelet of block j, which is 0 or 1 and has the length words. The passes
// take whole rows and end at the tail. The first is on the block itself.
func (f *Field[T]) NewCodelet(order Order, words, j int, passes []Pass, forward, inverse []Group) Codelet[T] {
	c := Codelet[T]{words: words, tailJ: j * words >> f.k.tailLog, forward: forward, inverse: inverse, p: f.p}
	c.forwardTail, c.inverseTail = f.tails(order, words, c.tailJ, forward)
	f.checkTail(words, c.tailJ, inverse)
	for i, s := range passes {
		f.check(&s, words, forward)
		f.check(&s, words, inverse)
		if i == 0 {
			c.first, c.firstWidth = f.k.first[s.Layers][j], s.Width
		} else {
			c.passes = append(c.passes, codeletPass[T]{s, f.k.forward[s.Layers], f.k.inverse[s.Layers]})
		}
	}
	return c
}

// First runs the first pass, from [0, Q) in src to [0, 4Q) or ±2Q in dst. Like [Field.First], it stops early
// at a word that is not reduced, and returns the number of columns done: 0 if the block is all tail.
func (c *Codelet[T]) First(dst, src []T) int {
	if c.first == nil {
		return 0
	}
	_, _ = dst[c.words-1], src[c.words-1]
	return c.first(dst, src, c.firstWidth, c.firstWidth, c.forward, c.p)
}

// Rest runs the passes after the first and then the tail, from [0, 4Q) or ±2Q to [0, Q) if the order is Reversed,
// [0, 4Q) or ±5.98Q if Scrambled, and [0, 4Q) or ±0.501Q if ScrambledReduced.
func (c *Codelet[T]) Rest(x []T) {
	x = x[:c.words:len(x)]
	for i := range c.passes {
		s := &c.passes[i]
		s.forward(x, s.Stride, s.Width, s.Blocks, s.J, c.forward, c.p)
	}
	c.forwardTail(x, c.tailJ, 0, c.forward, c.p)
}

// UndoRest runs the inverse tail, for the order Reversed, and then the inverse of every pass but the first.
// Inputs and outputs are in [0, 2Q) or ±1.75Q.
func (c *Codelet[T]) UndoRest(x []T) {
	x = x[:c.words:len(x)]
	c.inverseTail(x, c.tailJ, 0, c.inverse, c.p)
	c.UndoPasses(x)
}

// UndoPasses runs the inverse of every pass but the first. Inputs and outputs are in [0, 2Q) or ±1.75Q.
func (c *Codelet[T]) UndoPasses(x []T) {
	x = x[:c.words:len(x)]
	for i := len(c.passes) - 1; i >= 0; i-- {
		s := &c.passes[i]
		s.inverse(x, s.Stride, s.Width, s.Blocks, s.J, c.inverse, c.p)
	}
}
