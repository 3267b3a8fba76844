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
		g.PREFETCHT0(next)
		u.store(u.load(src), dst)
	})
	g.kernel("pick", "(tile, rows "+words(u)+", places []int, width int)", func() {
		tile, rows, places, count := g.base("tile"), g.base("rows"), g.base("places"), g.length("places")
		g.Label("row")
		row := g.GP64()
		g.MOVQ(mem{Base: places}, row)
		g.LEAQ(at(rows, row, u.laneBytes()), row)
		end := eachVector(g, u.lanes(), g.Load(g.Param("width"), g.GP64()), func(i reg.Register) {
			u.store(u.load(at(row, i, u.laneBytes())), at(tile, i, u.laneBytes()))
		})
		g.LEAQ(at(tile, end, u.laneBytes()), tile)
		g.ADDQ(imm(8), places)
		g.DECQ(count)
		g.JNZ(ref("row"))
	})
}

// fetchKernel emits the fetching of some lines of some rows. Its address is a number, as the memory need not exist.
func fetchKernel(g *gen) {
	g.kernel("fetch", "(address, stride uintptr, lines, rows int)", func() {
		row, stride, rows := g.Load(g.Param("address"), g.GP64()), g.Load(g.Param("stride"), g.GP64()), g.Load(g.Param("rows"), g.GP64())
		g.Label("row")
		address, lines := g.GP64(), g.Load(g.Param("lines"), g.GP64())
		g.MOVQ(row, address)
		g.Label("line")
		g.PREFETCHT1(mem{Base: address})
		g.ADDQ(imm(64), address)
		g.DECQ(lines)
		g.JNZ(ref("line"))
		g.ADDQ(stride, row)
		g.DECQ(rows)
		g.JNZ(ref("row"))
	})
}
