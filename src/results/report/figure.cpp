#include "results/report/figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "results/report/marks.hpp"
#include "results/report/markup.hpp"
#include "results/report/wrap.hpp"

namespace upsetmc::report {
namespace {

// In pixels. Text is not measured, so a letter is given the room of a wide one.
constexpr double figure_width = 640;
constexpr double figure_margin = 14;
constexpr double data_height = 290;
constexpr double letter_width = 7.4;
constexpr double line_height = 17;
constexpr std::size_t widest_category = 40;
constexpr std::size_t most_named_categories = 40;

double text_width(std::string_view text) {
  return letter_width * static_cast<double>(display_width(printable(text)));
}

std::size_t letters_in(double pixels) { return static_cast<std::size_t>(pixels / letter_width); }

/// At most `most` lines of at most `width` letters.
std::vector<std::string> few_lines(std::string_view text, std::size_t width, std::size_t most) {
  std::vector<std::string> lines = wrapped(shortened(printable(text), width * (most + 1)), width);
  if (lines.size() > most) {
    lines[most - 1] = shortened(lines[most - 1] + " " + lines[most], width);
    lines.resize(most);
  }
  return lines;
}

std::string text_element(Pixel at, std::string_view attributes, const std::string& markup) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" {}>{}</text>)", at.x, at.y, attributes, markup);
}

/// Long names often differ only at the end, as paths in a hierarchy do, so both ends are kept.
std::string tick_text(const Tick& tick) {
  std::string text = printable(tick.text);
  if (display_width(text) <= widest_category) return text;
  std::size_t tail = text.size() - widest_category / 2;
  while (tail < text.size() && (text[tail] & 0xC0) == 0x80) ++tail;
  return shortened(text, widest_category / 2) + text.substr(tail);
}

std::string tick_markup(const Tick& tick) {
  std::string markup = escaped(tick_text(tick));
  if (tick.exponent) {
    markup += fmt::format(R"(<tspan dy="-5" font-size="10">{}{}</tspan>)",
                          *tick.exponent < 0 ? "−" : "", std::abs(*tick.exponent));
  }
  return markup;
}

double widest_tick(const Scale& scale) {
  double widest = 0;
  for (const Tick& tick : scale.ticks()) {
    const double raised = tick.exponent ? 0.8 * text_width(std::to_string(*tick.exponent)) : 0;
    widest = std::max(widest, text_width(tick_text(tick)) + raised);
  }
  return widest;
}

/// The scale with the most ticks whose labels stay apart across `width` pixels.
Scale scale_across(const findings::Axis& axis, Extent extent, double margin,
                   double width = figure_width * 0.75) {
  for (std::size_t most = axis.categories.empty() ? 10 : most_named_categories;; --most) {
    Scale scale(axis, extent, margin, most);
    const double needed = (widest_tick(scale) + 10) * static_cast<double>(scale.ticks().size());
    if (most == 3 || needed <= width) return scale;
  }
}

struct LegendEntry {
  std::string name;
  const DrawnSeries* trace;  ///< None for the entry that explains all dashed lines.
};

/// Dashed lines named "A, exact" and "B, exact", in the colours of "A" and "B", share one entry.
std::vector<LegendEntry> legend_entries(const DrawnPlot& traces) {
  std::vector<LegendEntry> all;
  std::vector<LegendEntry> brief;
  std::set<std::string> endings;
  std::set<std::pair<std::string_view, std::size_t>> seen;
  for (const DrawnSeries& trace : traces.all) {
    if (trace.name.empty() || !seen.emplace(trace.name, trace.colour).second) continue;
    all.push_back({trace.name, &trace});
    const auto partner = std::ranges::find_if(traces.all, [&](const DrawnSeries& other) {
      return other.colour == trace.colour && trace.name.starts_with(other.name + ", ");
    });
    if (trace.mark == findings::Series::Mark::dashed && partner != traces.all.end()) {
      endings.insert(trace.name.substr(partner->name.size() + 2));
    } else {
      brief.push_back(all.back());
    }
  }
  if (endings.size() != 1) return all;
  brief.push_back({*endings.begin(), nullptr});
  return brief;
}

/// Builds a figure from the top down.
class FigureWriter {
 public:
  void title(const std::string& text) {
    for (const std::string& line : few_lines(text, 66, 3)) {
      bottom_ += line_height + 2;
      body_ += text_element({figure_margin, bottom_}, R"(font-size="15" font-weight="bold")",
                            escaped(line));
    }
    bottom_ += 14;
  }

  void data(const DrawnPlot& traces, bool prefer_sideways) {
    const std::size_t categories = traces.x.categories.size();
    const double x_margin = std::ranges::any_of(traces.all, &DrawnSeries::is_bars)       ? 0.08
                            : std::ranges::any_of(traces.all, &DrawnSeries::has_markers) ? 0.04
                                                                                         : 0;
    constexpr double y_margin = 0.04;
    Scale x = scale_across(traces.x, traces.x_extent, x_margin);
    Frame frame{0, bottom_, 0, data_height};
    frame.sideways = prefer_sideways || x.ticks().size() < categories;
    if (frame.sideways) {
      x = Scale(traces.x, traces.x_extent, 0, most_named_categories);
      const auto bars =
          static_cast<double>(std::ranges::count_if(traces.all, &DrawnSeries::is_bars));
      const double each = std::clamp(9 * bars, line_height, 3 * line_height);
      frame.height = std::clamp(each * static_cast<double>(x.ticks().size()), 180.0, 720.0);
    }
    const double beside_names = std::min(figure_width * 0.75, figure_width * 0.85 - widest_tick(x));
    const Scale y = frame.sideways ? scale_across(traces.y, traces.y_extent, y_margin, beside_names)
                                   : Scale(traces.y, traces.y_extent, y_margin, 7);
    const Scale& side = frame.sideways ? x : y;
    const Scale& foot = frame.sideways ? y : x;
    const std::vector<std::string> side_label =
        few_lines(side.label(), letters_in(frame.height + 40), 2);
    frame.left = figure_margin + line_height * static_cast<double>(side_label.size()) +
                 widest_tick(side) + 16;
    frame.width = figure_width - frame.left - std::max(figure_margin, widest_tick(foot) * 0.6 + 2);

    grid(frame, x, true,
         categories == 0 || std::ranges::none_of(traces.all, &DrawnSeries::is_bars));
    grid(frame, y, false, true);
    body_ += fmt::format(R"(<g class="data" stroke-linejoin="round">{}</g>)",
                         marks_svg(traces, x, y, frame));
    labels(frame, side_label, foot.label());
  }

  void legend(const DrawnPlot& traces) {
    constexpr double usable = figure_width - 2 * figure_margin;
    constexpr double beside_name = swatch_width + 6;
    const std::vector<LegendEntry> named = legend_entries(traces);
    double widest = beside_name;
    for (const LegendEntry& entry : named) {
      widest = std::max(widest, 0.9 * text_width(entry.name) + beside_name + 10);
    }
    if (named.empty()) return;
    const auto columns =
        std::clamp(static_cast<std::size_t>(usable / widest), std::size_t{1}, named.size());
    const double pitch = std::min(usable / static_cast<double>(columns), widest + 20);
    body_ += R"(<g class="legend" font-size="12">)";
    for (std::size_t i = 0; i < named.size(); ++i) {
      const double left = figure_margin + pitch * static_cast<double>(i % columns);
      if (i % columns == 0) bottom_ += line_height;
      const Pixel at{left, bottom_ - 4};
      body_ += named[i].trace ? swatch_svg(traces, *named[i].trace, at) : dashes_swatch_svg(at);
      const auto lines = few_lines(named[i].name, letters_in((usable - beside_name) / 0.9), 3);
      for (std::size_t line = 0; line < lines.size(); ++line) {
        if (line > 0) bottom_ += line_height;
        body_ += text_element({left + beside_name, bottom_}, "", escaped(lines[line]));
      }
    }
    body_ += "</g>";
  }

  std::string svg(const std::string& name) const {
    return fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {1:.0f}" width="{0}" )"
        R"(height="{1:.0f}" role="img" aria-label="{2}" font-family="Helvetica,Arial,sans-serif" )"
        R"(font-size="13" fill="#222"><rect width="100%" height="100%" rx="6" fill="#fff"/>{3}</svg>)",
        figure_width, bottom_ + figure_margin, escaped(shortened(name, 200)), body_);
  }

 private:
  void grid(const Frame& frame, const Scale& scale, bool is_x, bool ruled) {
    const bool at_foot = is_x != frame.sideways;
    const auto on_edge = [&](double at) {
      const Pixel pixel = is_x ? frame.at(at, 0) : frame.at(0, at);
      return at_foot ? Pixel{pixel.x, frame.top + frame.height} : Pixel{frame.left, pixel.y};
    };
    const auto stroke = [&](double at, double outwards) {
      const Pixel from = on_edge(at);
      return fmt::format("M{:.1f} {:.1f}{}{:.1f}", from.x, from.y, at_foot ? 'v' : 'h',
                         at_foot ? outwards : -outwards);
    };
    std::string rules;
    std::string strokes;
    body_ += fmt::format(R"(<g class="{}-ticks" text-anchor="{}">)", is_x ? 'x' : 'y',
                         at_foot ? "middle" : "end");
    for (const Tick& tick : scale.ticks()) {
      if (ruled) rules += stroke(tick.at, at_foot ? -frame.height : -frame.width);
      strokes += stroke(tick.at, 5);
      const Pixel at = on_edge(tick.at);
      body_ += text_element(at_foot ? Pixel{at.x, at.y + 21} : Pixel{at.x - 8, at.y + 4.5}, "",
                            tick_markup(tick));
    }
    for (const double at : scale.minor_ticks()) strokes += stroke(at, 2.5);
    body_ += fmt::format(R"(</g><path d="{}" stroke="#e3e3e3"/><path d="{}" stroke="#555"/>)",
                         rules, strokes);
  }

  void labels(const Frame& frame, const std::vector<std::string>& side, const std::string& foot) {
    body_ += fmt::format(
        R"(<rect class="frame" x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="none" )"
        R"(stroke="#555"/>)",
        frame.left, frame.top, frame.width, frame.height);
    double across = figure_margin - 5;
    for (const std::string& line : side) {
      across += line_height;
      body_ += text_element({-frame.top - frame.height / 2, across},
                            "transform=\"rotate(-90)\" text-anchor=\"middle\"", escaped(line));
    }
    bottom_ += frame.height + 24;
    for (const std::string& line : few_lines(foot, letters_in(frame.width), 2)) {
      bottom_ += line_height;
      body_ += text_element({frame.left + frame.width / 2, bottom_}, R"(text-anchor="middle")",
                            escaped(line));
    }
    bottom_ += 6;
  }

  std::string body_;
  double bottom_ = 6;
};

}  // namespace

Figure figure_of(const findings::Plot& plot) {
  const DrawnPlot traces = traces_of(plot);
  if (traces.all.empty()) return {{}, traces.left_out};
  FigureWriter writer;
  writer.title(plot.title);
  writer.data(traces, plot.x.categories.empty() && !plot.y.categories.empty());
  writer.legend(traces);
  return {writer.svg(plot.title), traces.left_out};
}

}  // namespace upsetmc::report
