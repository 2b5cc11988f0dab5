#include "results/report/marks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <span>

namespace upsetmc::report {
namespace {

using Mark = findings::Series::Mark;

// Okabe and Ito's colours, less the yellow, which is faint on white. Seven colours and five shapes
// repeat together only after 35 series, and the shapes still differ in grey print.
constexpr std::array<const char*, 7> palette{"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                                             "#E69F00", "#56B4E9", "#222222"};
constexpr std::array<const char*, 5> shapes{"m-3.4 0a3.4 3.4 0 1 0 6.8 0a3.4 3.4 0 1 0-6.8 0z",
                                            "m-3-3h6v6h-6z", "m0-4.4l4 7h-8z",
                                            "m0-4.2l4.2 4.2l-4.2 4.2l-4.2-4.2z", "m0 4.4l4-7h-8z"};

constexpr std::array<const char*, 3> dash_patterns{"5 5", "10 3 2 3", "2 3"};

/// How one trace is drawn, given the others.
struct Pen {
  const char* colour = nullptr;
  const char* shape = nullptr;
  const char* dashes = dash_patterns[0];
  bool broad = false;      ///< A pale, wide line, so that a dashed one shows on top of it.
  bool hollow = false;     ///< Markers, or bars, that must differ from others of their colour.
  bool signposts = false;  ///< A few markers along a line, to name it without its colour.
  bool levels = false;     ///< A short stroke through each point, since categories have no order.
};

Pen pen_for(const DrawnPlot& traces, const DrawnSeries& trace) {
  Pen pen{palette[trace.colour % palette.size()], shapes[trace.colour % shapes.size()]};
  bool other_colours = false;
  bool marked = false;
  bool alone = true;
  for (const DrawnSeries& other : traces.all) {
    if (other.colour != trace.colour) {
      other_colours = other_colours || other.mark != Mark::dashed;
      continue;
    }
    const bool earlier = &other < &trace;
    alone = alone && &other == &trace;
    marked = marked || other.has_markers();
    pen.broad = pen.broad || (trace.mark == Mark::line && other.mark == Mark::dashed);
    pen.hollow = pen.hollow || (earlier && other.has_markers() && trace.has_markers()) ||
                 (other.is_bars() && (earlier || !trace.is_bars()));
  }
  pen.hollow = pen.hollow || (trace.is_bars() && trace.colour >= palette.size());
  // A dashed line that lies on no other has only its pattern to name it by.
  if (alone) pen.dashes = dash_patterns[trace.colour % dash_patterns.size()];
  pen.signposts = trace.mark == Mark::line && other_colours && !marked;
  pen.levels = trace.mark == Mark::dashed && marked && !traces.x.categories.empty();
  if (pen.levels) pen.dashes = dash_patterns[2];
  return pen;
}

std::string step_to(char command, Pixel pixel) {
  return fmt::format("{}{:.1f} {:.1f}", command, pixel.x, pixel.y);
}

std::string path_through(std::span<const Pixel> pixels) {
  std::string path;
  for (const Pixel& pixel : pixels) path += step_to(path.empty() ? 'M' : 'L', pixel);
  return pixels.size() == 1 ? path + "h.1" : path;
}

std::string element(std::string_view kind, const std::string& path, const std::string& paint) {
  return path.empty() ? "" : fmt::format(R"(<path class="{}" d="{}" {}/>)", kind, path, paint);
}

std::string band_element(const Pen& pen, const std::string& path) {
  return element("band", path, fmt::format(R"(fill="{}" fill-opacity=".16")", pen.colour));
}

std::string line_element(const Pen& pen, Mark mark, const std::string& path) {
  std::string stroke =
      pen.broad ? R"(stroke-width="4" stroke-opacity=".45")" : R"(stroke-width="1.6")";
  if (mark == Mark::dashed) stroke += fmt::format(R"( stroke-dasharray="{}")", pen.dashes);
  return element("line", path, fmt::format(R"(fill="none" stroke="{}" {})", pen.colour, stroke));
}

std::string markers_element(const Pen& pen, std::span<const Pixel> pixels) {
  std::string path;
  for (const Pixel& pixel : pixels) path += step_to('M', pixel) + pen.shape;
  return element("points", path,
                 pen.hollow ? R"(fill="none" stroke="#000" stroke-width="1.2")"
                            : fmt::format(R"(fill="{0}" stroke="{0}")", pen.colour));
}

std::string bars_element(const Pen& pen, const std::string& path) {
  return element("bars", path,
                 fmt::format(R"(fill="{0}" fill-opacity="{1}" stroke="{0}")", pen.colour,
                             pen.hollow ? ".25" : ".8"));
}

std::string box_path(Pixel a, Pixel b) {
  return fmt::format("M{:.1f} {:.1f}H{:.1f}V{:.1f}H{:.1f}z", a.x, a.y, b.x, b.y, a.x);
}

/// Each longest run of samples that have `wanted`.
std::vector<std::span<const Sample>> runs_of(const DrawnSeries& trace,
                                             bool (Sample::*wanted)() const) {
  std::vector<std::span<const Sample>> runs;
  const auto end = trace.samples.end();
  for (auto first = std::ranges::find_if(trace.samples, wanted); first != end;) {
    const auto last = std::ranges::find_if_not(first, end, wanted);
    runs.emplace_back(first, last);
    first = std::ranges::find_if(last, end, wanted);
  }
  return runs;
}

/// Draws one trace.
class Painter {
 public:
  /// `shift` and `bar_width` are fractions of the x axis.
  struct Slot {
    double shift = 0;
    double bar_width = 0;
  };

  Painter(const DrawnSeries& trace, Pen pen, Slot slot, const Scale& x, const Scale& y,
          const Frame& frame)
      : trace_(trace), pen_(pen), slot_(slot), x_(x), y_(y), frame_(frame) {}

  /// What lies behind every line and point.
  std::string ground() const {
    std::string path;
    if (trace_.is_bars()) {
      for (const Sample& sample : trace_.samples) {
        if (!sample.has_value()) continue;
        path += box_path(pixel(sample.x, 0, -slot_.bar_width / 2),
                         pixel(sample.x, sample.y, slot_.bar_width / 2));
      }
      return bars_element(pen_, path);
    }
    if (has_error_bars()) return {};
    for (const auto run : runs_of(trace_, &Sample::has_interval)) {
      std::vector<Pixel> outline = curve(run, &Sample::high);
      const std::vector<Pixel> lower = curve(run, &Sample::low);
      outline.insert(outline.end(), lower.rbegin(), lower.rend());
      path += path_through(outline) + "z";
    }
    return band_element(pen_, path);
  }

  std::string line() const {
    std::string path;
    if (!trace_.has_line()) return path;
    for (const auto run : runs_of(trace_, &Sample::has_value)) {
      path += pen_.levels ? levels(run) : path_through(curve(run, &Sample::y));
    }
    return line_element(pen_, trace_.mark, path);
  }

  std::string points() const {
    // Signposts start at different places, so that those of coinciding lines all show.
    const bool bare = std::ranges::none_of(trace_.samples, &Sample::has_interval);
    const bool crowded = trace_.has_line() && trace_.samples.size() > 30;
    const double spacing = pen_.signposts ? 120 : !crowded ? 0 : bare ? 16 : 2;
    double next = pen_.signposts ? static_cast<double>(trace_.colour * 37 % 120) : -1e9;
    std::vector<Pixel> pixels;
    std::string whiskers;
    for (const Sample& sample : trace_.samples) {
      const double along = x_.place(sample.x) * frame_.x_length();
      if (along < next) continue;
      next = along + spacing;
      if (sample.has_value() && (trace_.has_markers() || pen_.signposts)) {
        pixels.push_back(pixel(sample.x, sample.y));
      }
      if (sample.has_interval() && has_error_bars()) whiskers += whisker(sample);
    }
    if (pixels.empty() && pen_.signposts && trace_.samples.front().has_value()) {
      pixels.push_back(pixel(trace_.samples.front().x, trace_.samples.front().y));
    }
    return element("intervals", whiskers,
                   fmt::format(R"(fill="none" stroke="{}" stroke-width="1.2")",
                               trace_.is_bars() ? "#000" : pen_.colour)) +
           markers_element(pen_, pixels);
  }

 private:
  bool has_error_bars() const { return trace_.has_markers() || trace_.is_bars(); }

  Pixel pixel(double x, double y, double aside = 0) const {
    return frame_.at(x_.place(x) + slot_.shift + aside, y_.place(y));
  }

  std::string levels(std::span<const Sample> run) const {
    std::string path;
    for (const Sample& sample : run) {
      path += step_to('M', pixel(sample.x, sample.y));
      path += frame_.sideways ? "m0-11v22" : "m-11 0h22";
    }
    return path;
  }

  /// An end that runs off the axis has no cap.
  std::string whisker(const Sample& sample) const {
    std::string path =
        step_to('M', pixel(sample.x, sample.low)) + step_to('L', pixel(sample.x, sample.high));
    for (const double end : {sample.low, sample.high}) {
      if (const double up = y_.place(end); up > 0 && up < 1) {
        path += step_to('M', pixel(sample.x, end)) + (frame_.sideways ? "m0-3v6" : "m-3 0h6");
      }
    }
    return path;
  }

  /// Of the samples within one pixel of x, keeps the ends and the extremes, so no spike is lost.
  std::vector<Pixel> curve(std::span<const Sample> run, double Sample::*value) const {
    const auto column = [&](const Sample& sample) {
      return std::floor(x_.place(sample.x) * frame_.x_length());
    };
    std::vector<Pixel> pixels;
    for (auto first = run.begin(); first != run.end();) {
      const auto last = std::find_if(first, run.end(), [&, own = column(*first)](const Sample& s) {
        return column(s) != own;
      });
      const auto [lowest, highest] = std::ranges::minmax_element(first, last, {}, value);
      for (const auto kept :
           {first, std::min(lowest, highest), std::max(lowest, highest), last - 1}) {
        const Pixel next = pixel(kept->x, (*kept).*value);
        if (pixels.empty() ||
            std::hypot(next.x - pixels.back().x, next.y - pixels.back().y) > 0.7) {
          pixels.push_back(next);
        }
      }
      first = last;
    }
    return pixels;
  }

  const DrawnSeries& trace_;
  Pen pen_;
  Slot slot_;
  const Scale& x_;
  const Scale& y_;
  const Frame& frame_;
};

/// The room for the marks at one x, as a fraction of the axis.
double room_at_each_x(const DrawnPlot& traces, const Scale& x) {
  if (!traces.x.categories.empty()) return 1 / static_cast<double>(traces.x.categories.size());
  double room = 0.1;
  for (const DrawnSeries& trace : traces.all) {
    for (std::size_t i = 1; trace.is_bars() && i < trace.samples.size(); ++i) {
      const double gap = x.place(trace.samples[i].x) - x.place(trace.samples[i - 1].x);
      if (gap > 0) room = std::min(room, gap);
    }
  }
  return room;
}

/// Bars at one x stand side by side, and other marks stand over the bars of their colour. Without
/// bars, the points of one category are set a little apart.
Painter::Slot slot_for(const DrawnPlot& traces, const DrawnSeries& trace, double room) {
  const bool bars = std::ranges::any_of(traces.all, &DrawnSeries::is_bars);
  if (!bars && traces.x.categories.empty()) return {};
  std::vector<const DrawnSeries*> owners;
  const auto owner_of = [&](const DrawnSeries& wanted) {
    return std::ranges::find_if(owners, [&](const DrawnSeries* owner) {
      return wanted.is_bars() ? owner == &wanted : owner->colour == wanted.colour;
    });
  };
  std::vector<double> taken;
  for (const DrawnSeries& other : traces.all) {
    if (bars ? !other.is_bars() : !other.has_markers() || owner_of(other) != owners.end()) continue;
    owners.push_back(&other);
    for (const Sample& sample : other.samples) {
      if (sample.has_value() || sample.has_interval()) taken.push_back(sample.x);
    }
  }
  std::ranges::sort(taken);
  const double all = std::min(room * (bars ? 0.8 : 0.5), 0.15 * static_cast<double>(owners.size()));
  if (std::ranges::adjacent_find(taken) == taken.end()) return {0, std::min(all, 0.15)};
  const double each = all / static_cast<double>(owners.size());
  const auto owner = owner_of(trace);
  if (owner == owners.end()) return {};
  return {each * (static_cast<double>(owner - owners.begin()) + 0.5) - all / 2, each * 0.9};
}

}  // namespace

std::string marks_svg(const DrawnPlot& traces, const Scale& x, const Scale& y, const Frame& frame) {
  const double room = room_at_each_x(traces, x);
  std::string ground;
  std::string lines;
  std::string points;
  for (const DrawnSeries& trace : traces.all) {
    const Painter painter(trace, pen_for(traces, trace), slot_for(traces, trace, room), x, y,
                          frame);
    ground += painter.ground();
    lines += painter.line();
    points += painter.points();
  }
  return ground + lines + points;
}

std::string swatch_svg(const DrawnPlot& traces, const DrawnSeries& trace, Pixel at) {
  const Pen pen = pen_for(traces, trace);
  const std::string box = box_path({at.x, at.y - 5}, {at.x + swatch_width, at.y + 5});
  if (trace.is_bars()) return bars_element(pen, box);
  std::string svg;
  if (!trace.has_markers() && std::ranges::any_of(trace.samples, &Sample::has_interval)) {
    svg += band_element(pen, box);
  }
  if (!trace.has_markers() && std::ranges::none_of(trace.samples, &Sample::has_value)) return svg;
  if (trace.has_line()) {
    svg += line_element(pen, trace.mark, step_to('M', at) + fmt::format("h{}", swatch_width));
  }
  if (trace.has_markers() || pen.signposts) {
    svg += markers_element(pen, std::array{Pixel{at.x + swatch_width / 2, at.y}});
  }
  return svg;
}

std::string dashes_swatch_svg(Pixel at) {
  return line_element({"#555"}, Mark::dashed, step_to('M', at) + fmt::format("h{}", swatch_width));
}

}  // namespace upsetmc::report
