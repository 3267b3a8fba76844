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

// A point is the cost of a butterfly at length 2^log.
type point struct {
	log  int
	cost float64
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
	{"lattigo", color.RGBA{204, 121, 167, 255}, draw.CrossGlyph{}},
}

func panel(bits string, curves map[string][]point) (*plot.Plot, error) {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = bits+" prime", "log2 of the length", "ns a butterfly"
	p.Legend.Top, p.Legend.Left = true, true
	p.Add(plotter.NewGrid())
	var ticks plot.ConstantTicks
	for log := 10; log <= 26; log += 2 {
		ticks = append(ticks, plot.Tick{Value: float64(log), Label: fmt.Sprint(log)})
	}
	p.X.Tick.Marker = ticks
	for _, style := range styles {
		var xys plotter.XYs
		for _, pt := range curves[bits+"/"+style.name] {
			xys = append(xys, plotter.XY{X: float64(pt.log), Y: pt.cost})
		}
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
	p.Y.Min, p.Y.Max = 0, 1.3*p.Y.Max // room for the legend
	return p, nil
}

func drawChart(file string, curves map[string][]point) error {
	svg := vgsvg.New(9*vg.Inch, 4*vg.Inch)
	canvas := draw.New(svg)
	canvas.SetColor(color.White)
	canvas.Fill(canvas.Path())
	tiles := draw.Tiles{Rows: 1, Cols: 2, PadX: 20, PadTop: 6, PadBottom: 6, PadLeft: 6, PadRight: 10}
	for i, bits := range []string{"50-bit", "62-bit"} {
		p, err := panel(bits, curves)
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
