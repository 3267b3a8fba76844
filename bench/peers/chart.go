package main

import (
	"bytes"
	"fmt"
	"image/color"
	"os"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A curve is the costs of one side in one panel.
type curve struct{ panel, side string }

func (c *contest) record(panel string, x float64, results []result) {
	for _, r := range results {
		key := curve{panel, r.name}
		c.curves[key] = append(c.curves[key], plotter.XY{X: x, Y: r.cost})
	}
}

// A panel is one comparison in the chart.
type panel struct {
	name, title, xLabel, yLabel string
	tickStep                    int
	logarithmic                 bool
}

var panels = []panel{
	{"transform50", "Transform, 50-bit prime", "log2 of the length", "ns a butterfly", 4, false},
	{"product62", "Polynomial product, 62-bit modulus", "log2 of the terms", "ns a term", 4, false},
	{"integer", "Integer product", "log10 of the bits", "ns for 64 bits", 1, true},
}

var styles = []struct {
	name  string
	color color.RGBA
	glyph draw.GlyphDrawer
}{
	{"kummer", color.RGBA{0, 114, 178, 255}, draw.CircleGlyph{}},
	{"kummer-AVX2", color.RGBA{86, 180, 233, 255}, draw.RingGlyph{}},
	{"FLINT", color.RGBA{213, 94, 0, 255}, draw.BoxGlyph{}},
	{"HEXL", color.RGBA{0, 158, 115, 255}, draw.PyramidGlyph{}},
	{"GMP", color.RGBA{230, 159, 0, 255}, draw.TriangleGlyph{}},
	{"bigfft", color.RGBA{204, 121, 167, 255}, draw.CrossGlyph{}},
	{"math/big", color.RGBA{90, 90, 90, 255}, draw.PlusGlyph{}},
}

func (n panel) draw(curves map[curve]plotter.XYs) (*plot.Plot, error) {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = n.title, n.xLabel, n.yLabel
	p.Legend.Top, p.Legend.Left = true, true
	p.Add(plotter.NewGrid())
	var ticks plot.ConstantTicks
	for log := 0; log <= 32; log += n.tickStep {
		ticks = append(ticks, plot.Tick{Value: float64(log), Label: fmt.Sprint(log)})
	}
	p.X.Tick.Marker = ticks
	for _, style := range styles {
		xys := curves[curve{n.name, style.name}]
		if xys == nil {
			continue
		}
		line, points, err := plotter.NewLinePoints(xys)
		if err != nil {
			return nil, err
		}
		line.Color, points.Color, points.Shape = style.color, style.color, style.glyph
		p.Add(line, points)
		p.Legend.Add(style.name, line, points)
	}
	// The space at the top is for the legend.
	if n.logarithmic && p.Y.Min <= p.Y.Max {
		p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, plot.LogTicks{Prec: -1}
		p.Y.Min, p.Y.Max = p.Y.Min/2, 4*p.Y.Max
	} else {
		p.Y.Min, p.Y.Max = 0, 1.5*p.Y.Max
	}
	return p, nil
}

func drawChart(file string, curves map[curve]plotter.XYs) error {
	svg := vgsvg.New(11*vg.Inch, 3.4*vg.Inch)
	canvas := draw.New(svg)
	canvas.SetColor(color.White)
	canvas.Fill(canvas.Path())
	tiles := draw.Tiles{Rows: 1, Cols: len(panels), PadX: 20, PadTop: 6, PadBottom: 6, PadLeft: 6, PadRight: 10}
	for i, panel := range panels {
		p, err := panel.draw(curves)
		if err != nil {
			return err
		}
		p.Draw(tiles.At(canvas, i, 0))
	}
	var text bytes.Buffer
	if _, err := svg.WriteTo(&text); err != nil {
		return err
	}
	return os.WriteFile(file, text.Bytes(), 0o644)
}
