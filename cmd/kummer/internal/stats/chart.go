package stats

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

var (
	blue   = color.RGBA{R: 0x1f, G: 0x62, B: 0xa8, A: 0xff}
	orange = color.RGBA{R: 0xd9, G: 0x73, B: 0x0d, A: 0xff}
)

// WriteSVG draws the counts beside the Poisson law and, if any subinterval has
// enough primes for a test, the p-values of the subintervals.
func (r Report) WriteSVG(w io.Writer) error {
	const panelWidth, height = 400, 300
	var panels []*plot.Plot
	for _, drawPanel := range []func() (*plot.Plot, error){r.countsPanel, r.intervalsPanel} {
		panel, err := drawPanel()
		if err != nil {
			return err
		} else if panel != nil {
			panels = append(panels, panel)
		}
	}
	svg := vgsvg.New(vg.Length(panelWidth*len(panels)), height)
	page := draw.New(svg)
	page.SetColor(color.White)
	page.Fill(page.Path())
	tiles := draw.Tiles{Rows: 1, Cols: len(panels), PadX: 24, PadTop: 8, PadBottom: 8, PadLeft: 8, PadRight: 16}
	for i, panel := range panels {
		panel.Draw(tiles.At(page, i, 0))
	}
	var source strings.Builder
	if _, err := svg.WriteTo(&source); err != nil {
		return err
	}
	// The text was measured in a font that a viewer may lack; these have the same widths.
	_, err := io.WriteString(w, strings.ReplaceAll(source.String(), "Liberation Sans", "Liberation Sans,Arial,Helvetica,sans-serif"))
	return err
}

func newPanel(title, x, y string) *plot.Plot {
	panel := plot.New()
	panel.Title.Text, panel.X.Label.Text, panel.Y.Label.Text = title, x, y
	for _, style := range []*text.Style{
		&panel.Title.TextStyle, &panel.Legend.TextStyle,
		&panel.X.Label.TextStyle, &panel.Y.Label.TextStyle, &panel.X.Tick.Label, &panel.Y.Tick.Label,
	} {
		style.Font.Variant, style.Font.Size = "Sans", 10
	}
	panel.Title.Padding, panel.X.Label.Padding, panel.Y.Label.Padding = 10, 4, 4
	panel.X.Tick.Length, panel.Y.Tick.Length = 4, 4
	panel.Legend.Left, panel.Legend.XOffs, panel.Legend.YOffs, panel.Legend.Padding = true, 8, 6, 3
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = nil, color.Gray{Y: 0xe4}
	panel.Add(grid)
	return panel
}

// addSeries draws observed points over a dashed line of reference.
func addSeries(panel *plot.Plot, observed, reference plotter.XYs) (*plotter.Scatter, *plotter.Line, error) {
	points, err := plotter.NewScatter(observed)
	if err != nil {
		return nil, nil, err
	}
	line, err := plotter.NewLine(reference)
	if err != nil {
		return nil, nil, err
	}
	points.GlyphStyle = draw.GlyphStyle{Color: blue, Radius: 3, Shape: draw.CircleGlyph{}}
	line.LineStyle = draw.LineStyle{Color: orange, Width: 1.2, Dashes: []vg.Length{4, 2}}
	panel.Add(line, points)
	return points, line, nil
}

func (r Report) countsPanel() (*plot.Plot, error) {
	title := fmt.Sprintf("%d primes from %d to %d", r.Primes, r.First, r.Last)
	if r.Fit != nil {
		title += fmt.Sprintf("\nX = %.3f on %d degrees of freedom, p-value %.3g", r.Fit.X, r.Fit.Degrees, r.Fit.PValue)
	}
	panel := newPanel(title, "index of irregularity", "primes")
	var (
		observed, expected plotter.XYs
		indices, decades   plot.ConstantTicks
	)
	for m, n := range r.Counts {
		if n > 0 { // 0 has no place on a logarithmic scale
			observed = append(observed, plotter.XY{X: float64(m), Y: float64(n)})
		}
		expected = append(expected, plotter.XY{X: float64(m), Y: r.Expected[m]})
		indices = append(indices, plot.Tick{Value: float64(m), Label: strconv.Itoa(m)})
	}
	points, line, err := addSeries(panel, observed, expected)
	if err != nil {
		return nil, err
	}
	panel.Legend.Add("observed", points)
	panel.Legend.Add("Poisson, mean 1/2", line)
	low, high := int(math.Floor(math.Log10(panel.Y.Min))), int(math.Floor(math.Log10(panel.Y.Max)))+1
	for k := low; k <= high; k += 1 + (high-low)/12 {
		decades = append(decades, plot.Tick{Value: math.Pow10(k), Label: shortNumber(math.Pow10(k))})
	}
	panel.X.Min, panel.X.Max, panel.X.Tick.Marker = -0.5, float64(len(r.Counts))-0.5, indices
	panel.Y.Min, panel.Y.Max, panel.Y.Tick.Marker, panel.Y.Scale = math.Pow10(low), math.Pow10(high), decades, plot.LogScale{}
	return panel, nil
}

func (r Report) intervalsPanel() (*plot.Plot, error) {
	var observed plotter.XYs
	for _, in := range r.Intervals {
		if in.Fit != nil {
			observed = append(observed, plotter.XY{X: float64(in.From+in.To) / 2, Y: in.Fit.PValue})
		}
	}
	if len(observed) == 0 {
		return nil, nil
	}
	first := r.Intervals[0]
	from, to := float64(first.From), float64(r.Intervals[len(r.Intervals)-1].To)
	panel := newPanel(fmt.Sprintf("χ² test of each subinterval of width %d\nthe dashed line is the 5%% level", first.To-first.From), "p", "p-value")
	if _, _, err := addSeries(panel, observed, plotter.XYs{{X: from, Y: 0.05}, {X: to, Y: 0.05}}); err != nil {
		return nil, err
	}
	panel.Y.Min, panel.Y.Max = 0, 1
	panel.X.Tick.Marker = plot.TickerFunc(func(low, high float64) []plot.Tick {
		ticks := plot.DefaultTicks{}.Ticks(low, high)
		for i, tick := range ticks {
			if !tick.IsMinor() {
				ticks[i].Label = shortNumber(tick.Value)
			}
		}
		return ticks
	})
	return panel, nil
}

// shortNumber writes 2500000 as "2.5M".
func shortNumber(x float64) string {
	suffix := ""
	for _, next := range []string{"k", "M", "G"} {
		if x >= 1000 {
			x, suffix = x/1000, next
		}
	}
	return strconv.FormatFloat(x, 'g', 10, 64) + suffix
}
