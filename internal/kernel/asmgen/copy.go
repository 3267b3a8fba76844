package main

import "github.com/mmcloughlin/avo/reg"

// copyKernels emits the two copies of rows between a cache and main memory. A row is whole vectors.
func copyKernels(g *gen, u unit) {
	copyRows := func(name string, move func(dst, src, next mem)) {
		g.kernel(name, "(dst, src "+words(u)+", dstStride, srcStride, width, rows, ahead int)", func() {
			bytes := func(name string) reg.Register {
				r := g.Load(g.Param(name), g.GP64())
				g.SHLQ(imm(log2(u.laneBytes())), r)
				return r
			}
			dst, src, rows := g.base("dst"), g.base("src"), g.Load(g.Param("rows"), g.GP64())
			dstStride, srcStride, width, next := bytes("dstStride"), bytes("srcStride"), bytes("width"), bytes("ahead")
			g.ADDQ(src, next)
			g.Label("row")
			i := g.GP64()
			g.XORL(i.As32(), i.As32())
			g.Label("column")
			move(at(dst, i, 1), at(src, i, 1), at(next, i, 1))
			g.ADDQ(imm(u.lanes()*u.laneBytes()), i)
			g.CMPQ(i, width)
			g.JB(ref("column"))
			g.ADDQ(dstStride, dst)
			g.ADDQ(srcStride, src)
			g.ADDQ(srcStride, next)
			g.DECQ(rows)
			g.JNZ(ref("row"))
		})
	}
	copyRows("stream", func(dst, src, _ mem) { g.VMOVNTDQ(u.load(src), dst) })
	g.kernel("fence", "()", g.SFENCE)
	copyRows("gather", func(dst, src, next mem) {
		g.PREFETCHT1(next)
		u.store(u.load(src), dst)
	})
}
