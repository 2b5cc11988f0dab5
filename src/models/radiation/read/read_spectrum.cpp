#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "models/radiation/read/read.hpp"
#include "models/radiation/read/spectrum_formats.hpp"

namespace upsetmc::radiation {
namespace {

constexpr double least_x = 1e-8;
constexpr double most_x = 1e9;

void check_rows(const SpectrumTable& table, const Particle& particle, const std::string& name) {
  for (std::size_t row = 0; row < table.x.size(); ++row) {
    const Origin origin{name, table.lines[row]};
    if (!(table.x[row] >= least_x && table.x[row] <= most_x)) {
      throw InputError(
          origin, fmt::format("the {} is outside 1e-8 to 1e9 {}", particle.variable, particle.unit),
          "remove the row, or check the unit");
    }
    if (row == 0) continue;
    if (table.x[row] <= table.x[row - 1]) {
      throw InputError(origin, fmt::format("the {} is out of order", particle.variable),
                       "sort the rows, and give each value once");
    }
    constexpr double rounding = 1e-3;
    if (!table.integral.empty() && table.integral[row] > table.integral[row - 1] * (1 + rounding)) {
      throw InputError(origin,
                       fmt::format("the flux rises with the {}, which an integral flux cannot",
                                   particle.variable),
                       fmt::format("give a differential flux a unit such as {}",
                                   program_unit(particle.differential)));
    }
  }
}

/// Two columns of one spectrum must count the same particles, which shows a wrong unit in either.
void check_columns_agree(const SpectrumTable& table, const Particle& particle,
                         const std::string& name) {
  std::vector<double> ratios;
  for (std::size_t row = 1; row < table.x.size(); ++row) {
    const double fall = table.integral[row - 1] - table.integral[row];
    const double density =
        std::sqrt(table.differential[row - 1]) * std::sqrt(table.differential[row]);
    if (fall > 0 && density > 0)
      ratios.push_back(density * (table.x[row] - table.x[row - 1]) / fall);
  }
  if (ratios.empty()) return;
  std::ranges::sort(ratios);
  const double median = ratios[ratios.size() / 2];
  if (median > 0.25 && median < 4) return;
  throw InputError({name},
                   fmt::format("the differential flux adds up to {} times the integral flux",
                               readable_number(median, 2)),
                   fmt::format("check the order of the columns, and that the flux is per the same "
                               "unit of {} as the first column has",
                               particle.variable));
}

/// The LET or energy of the last row that has any flux, since tables are often padded with zeros.
double reach_of(const SpectrumTable& table) {
  const std::vector<double>& flux = table.integral.empty() ? table.differential : table.integral;
  std::size_t row = flux.size() - 1;
  while (row > 0 && flux[row] == 0) --row;
  return table.x[row];
}

void check_plausible(const SpectrumFile& file, double reach, const Particle& particle) {
  const Spectrum& spectrum = file.spectrum;
  const auto refuse = [&](const std::string& cause, const std::string& fix) {
    throw InputError({file.name}, fmt::format("read as {}, {}", file.form, cause), fix);
  };
  const char* const other_let_unit =
      "1 MeV cm²/mg is 1000 MeV cm²/g, so give the right one in a CSV heading, as in \"LET (MeV "
      "cm2/mg)\"";
  if (spectrum.flux.front() == 0)
    refuse("it holds no particles", "check that it is the right file");
  if (particle.is_ion() && spectrum.above(impossible_let) > 0) {
    refuse("it has ions above 200 MeV cm²/mg, which no ion reaches in silicon", other_let_unit);
  }
  if (reach < (particle.is_ion() ? trifling_let : 1)) {
    refuse(fmt::format("it ends at only {} {}", readable_number(reach), particle.unit),
           particle.is_ion() ? other_let_unit : "check the unit of the energy");
  }
  // Far above the worst minutes of any recorded solar event, and above the heart of the belts.
  const double most_per_second = particle.is_ion() ? 1e5 : 1e8;
  const double per_second = spectrum.above(particle.landmark) * hours_per_second;
  if (!(per_second <= most_per_second && spectrum.flux.front() < 1e30)) {
    refuse(fmt::format(
               "it has {} {} per cm² and second above {} {}, which no natural environment has",
               readable_number(per_second, 3), particle.name, particle.landmark, particle.unit),
           "check the unit of the flux, and that it is no fluence over a whole mission");
  }
}

}  // namespace

SpectrumFile read_spectrum(const study::Value& path, const Particle& particle) {
  SpectrumTable table = read_spectrum_table(path, particle);
  const std::string name = path.file()->name;
  if (table.x.size() < 2 || table.x.size() > most_spectrum_rows) {
    throw InputError({name},
                     table.x.size() < 2 ? "the spectrum has fewer than 2 rows"
                                        : "the spectrum has more than the limit of 100,000 rows",
                     "check that it is the right file");
  }
  if (table.x.front() > table.x.back()) {
    for (auto* column : {&table.x, &table.integral, &table.differential})
      std::ranges::reverse(*column);
    std::ranges::reverse(table.lines);
  }
  check_rows(table, particle, name);
  if (!table.integral.empty() && !table.differential.empty())
    check_columns_agree(table, particle, name);

  const bool integral = !table.integral.empty();
  SpectrumFile file{integral ? from_integral(table.x, table.integral)
                             : from_differential(table.x, table.differential),
                    name,
                    table.form,
                    integral ? 0 : table.differential.back() * table.x.back(),
                    table.has_hydrogen,
                    table.unshielded};
  check_plausible(file, reach_of(table), particle);
  return file;
}

}  // namespace upsetmc::radiation
