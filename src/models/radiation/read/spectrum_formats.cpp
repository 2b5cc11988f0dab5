#include "models/radiation/read/spectrum_formats.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "base/text.hpp"

namespace upsetmc::radiation {
namespace {

using study::Dimension;

/// The units of CREME96 and SPENVIS, in the program's.
constexpr double per_m2_s_sr = 4 * std::numbers::pi * 3600 / 1e4;
constexpr double mev_cm2_per_g = 1e-3;

/// Goes through the lines that are neither empty nor comments.
class DataLines {
 public:
  explicit DataLines(const study::TextFile& file) : file_(file), rest_(file.text) {}

  bool next() {
    while (!rest_.empty()) {
      const std::size_t length = std::min(rest_.find('\n'), rest_.size());
      text_ = trimmed(rest_.substr(0, length));
      rest_.remove_prefix(std::min(length + 1, rest_.size()));
      ++line_;
      if (!words().empty() && text_[0] != '%' && text_[0] != '#') return true;
    }
    return false;
  }

  /// Commas part the words only where nothing else does, since they may be decimal marks.
  std::vector<std::string_view> words() const {
    constexpr std::size_t most_words = 100;
    const char* const separators =
        text_.find_first_of(" \t;") == std::string_view::npos ? ",\"" : " \t;\"";
    std::vector<std::string_view> found;
    for (std::string_view rest = text_; !rest.empty() && found.size() < most_words;) {
      std::string_view word = rest.substr(0, rest.find_first_of(separators));
      rest.remove_prefix(std::min(word.size() + 1, rest.size()));
      while (word.ends_with(',')) word.remove_suffix(1);
      if (!word.empty()) found.push_back(word);
    }
    return found;
  }

  double number(std::string_view word) const {
    return study::parse_quantity(word, Dimension::number, "", origin());
  }
  bool is_numeric() const {
    const auto numeric = [](std::string_view word) {
      return word.find_first_of("0123456789.+-") == 0;
    };
    return std::ranges::all_of(words(), numeric);
  }
  bool comment_follows() const { return trimmed(rest_.substr(0, 20)).starts_with('%'); }
  Origin origin() const { return {file_.name, line_}; }

 private:
  const study::TextFile& file_;
  std::string_view rest_;
  std::string_view text_;
  std::size_t line_ = 0;
};

enum class CremeKind { flx, tfx, let, dlt };

/// By the code that ends the first line, since a file may have been renamed; else by its ending.
CremeKind creme_kind(const study::TextFile& file, const DataLines& first,
                     const Particle& particle) {
  constexpr std::array<std::string_view, 4> codes{"3", "4", "5", "6"};
  constexpr std::array<std::string_view, 4> endings{".flx", ".tfx", ".let", ".dlt"};
  auto index = std::ranges::find(codes, first.words().back()) - codes.begin();
  if (index == 4 || first.words().size() < 3) {
    const std::string path = ascii_lower(study::without_gzip_suffix(file.path));
    index = std::ranges::find_if(endings, [&](auto ending) { return path.ends_with(ending); }) -
            endings.begin();
  }
  const char* const fix = particle.is_ion()
                              ? "name the .LET or .DLT file that CREME96's LETSPEC makes"
                              : "name CREME96's .TFX file, or its .FLX file for no shielding";
  if (index == 4)
    throw InputError(first.origin(), "this file of CREME96 holds no spectrum that is read here",
                     fix);
  const auto kind = static_cast<CremeKind>(index);
  const bool by_let = kind == CremeKind::let || kind == CremeKind::dlt;
  if (by_let != particle.is_ion()) {
    throw InputError(first.origin(),
                     fmt::format("this is a spectrum of {}, and {} need one of {}",
                                 by_let ? "LET" : "energy", particle.name, particle.variable),
                     fix);
  }
  return kind;
}

/// After the comments, a line gives the ends and the size of a logarithmic grid, and the first
/// element. A file of energies has a table for each element, of which protons are the first.
SpectrumTable read_creme(const study::TextFile& file, DataLines& lines, const Particle& particle) {
  const CremeKind kind = creme_kind(file, lines, particle);
  const char* const unchanged = "name the file as CREME96 wrote it";
  if (!lines.next() || lines.words().size() < 4) {
    throw InputError(lines.origin(), "the line that gives the grid is missing", unchanged);
  }
  const std::vector<std::string_view> grid = lines.words();
  const double scale = particle.is_ion() ? mev_cm2_per_g : 1;
  const double from = lines.number(grid[0]) * scale;
  const double to = lines.number(grid[1]) * scale;
  const double points = study::parse_quantity(grid[2], Dimension::count, "", lines.origin());
  if (!(from > 0 && to > from && points >= 2 && points <= most_spectrum_rows)) {
    throw InputError(lines.origin(), "this is no grid of 2 to 100,000 points", unchanged);
  }
  SpectrumTable table{.has_hydrogen = lines.number(grid[3]) == 1,
                      .unshielded = kind == CremeKind::flx};
  if (!particle.is_ion() && table.has_hydrogen == false) {
    throw InputError(lines.origin(), "the spectrum has no protons",
                     "make it again, with the elements from Z = 1");
  }
  std::vector<double>& flux = kind == CremeKind::let ? table.integral : table.differential;
  while (static_cast<double>(flux.size()) < points) {
    if (!lines.next()) {
      throw InputError(lines.origin(),
                       fmt::format("the file ends after {} of its {} values", flux.size(), points),
                       unchanged);
    }
    for (const std::string_view word : lines.words()) {
      if (static_cast<double>(flux.size()) == points) break;
      table.x.push_back(from *
                        std::pow(to / from, static_cast<double>(flux.size()) / (points - 1)));
      flux.push_back(lines.number(word) * per_m2_s_sr / (kind == CremeKind::let ? 1 : scale));
      table.lines.push_back(lines.origin().line);
    }
  }
  table.form = fmt::format("CREME96's {} flux per m² s sr, against {}",
                           kind == CremeKind::let ? "integral" : "differential",
                           particle.is_ion() ? "LET in MeV cm²/g" : "energy in MeV");
  return table;
}

SpectrumTable read_spenvis(DataLines& lines, const Particle& particle) {
  SpectrumTable table{.form = "SPENVIS's integral flux per m² s sr, against LET in MeV cm²/g"};
  do {
    const std::vector<std::string_view> words = lines.words();
    // SPENVIS gives protons per cm2 s in some tables and per m2 s sr in others.
    if (table.x.empty() && (words.size() != 3 || !particle.is_ion())) {
      throw InputError(lines.origin(), "the columns have no headings, so their units are ambiguous",
                       particle.is_ion() ? "save them as CSV, with headings such as \"LET (MeV "
                                           "cm2/mg),Integral flux (/cm2/s)\""
                                         : "save them as CSV, with headings such as \"Energy "
                                           "(MeV),Integral flux (/m2/s/sr)\"");
    }
    if (words.size() != 3) {
      throw InputError(lines.origin(), fmt::format("the row has {} values, not 3", words.size()),
                       "keep only the rows of LET, integral flux and differential flux");
    }
    table.x.push_back(lines.number(words[0]) * mev_cm2_per_g);
    table.integral.push_back(lines.number(words[1]) * per_m2_s_sr);
    table.differential.push_back(lines.number(words[2]) * per_m2_s_sr / mev_cm2_per_g);
    table.lines.push_back(lines.origin().line);
  } while (table.x.size() <= most_spectrum_rows && lines.next());
  return table;
}

/// A column headed only "flux" is integral or differential by its unit.
SpectrumTable read_headed(const study::Value& path, const Particle& particle) {
  const std::vector<study::Table> rows =
      path.rows({particle.column, "flux", "integral_flux", "differential_flux"});
  SpectrumTable table;
  if (rows.empty()) return table;
  const auto plain = rows[0].find("flux");
  const auto column_of = [&](const char* own, bool plain_is_this) -> const char* {
    return rows[0].find(own) ? own : plain_is_this ? "flux" : nullptr;
  };
  const bool plain_is_differential = plain && plain->dimension() == particle.differential;
  const char* const differential = column_of("differential_flux", plain_is_differential);
  const char* const integral =
      column_of("integral_flux", plain ? !plain_is_differential : differential == nullptr);
  for (const study::Table& row : rows) {
    const study::Quantity x = row.at(particle.column, "").with_unit(particle.dimension);
    table.x.push_back(x.value / particle.per_unit);
    table.lines.push_back(row.value().origin().line);
    study::Quantity flux;
    if (differential != nullptr) {
      flux = row.at(differential, "").with_unit(particle.differential);
      table.differential.push_back(flux.value);
    }
    if (integral != nullptr) {
      flux = row.at(integral, "").with_unit(Dimension::flux);
      table.integral.push_back(flux.value);
    }
    if (!table.form.empty()) continue;
    table.form = printable(fmt::format("{} flux in {}, against {} in {}",
                                       integral != nullptr ? "integral" : "differential", flux.unit,
                                       particle.variable, x.unit));
  }
  return table;
}

}  // namespace

SpectrumTable read_spectrum_table(const study::Value& path, const Particle& particle) {
  const auto file = path.file();
  DataLines lines(*file);
  if (!lines.next())
    throw InputError({file->name}, "the file holds no spectrum", "check that it is the right file");
  const bool counts_comments =
      lines.words()[0].find_first_not_of("0123456789") == std::string_view::npos;
  if (counts_comments && lines.comment_follows()) return read_creme(*file, lines, particle);
  return lines.is_numeric() ? read_spenvis(lines, particle) : read_headed(path, particle);
}

}  // namespace upsetmc::radiation
