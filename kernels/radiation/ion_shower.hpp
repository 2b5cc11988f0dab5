#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "kernels/core/block.hpp"
#include "kernels/core/tally.hpp"

namespace upsetmc::kernels::radiation {

/// One bit among ions from all directions. The bit is a box with a square face, and its threshold
/// is drawn from a Weibull law. An ion upsets it if LET x chord >= threshold x depth.
struct Exposure {
  double side = 0;  ///< Centimetres, as is the depth.
  double depth = 0;
  double onset = 0;  ///< In the unit of `let`, as is the width.
  double width = 0;
  double shape = 0;
  std::vector<double> let;  ///< Ascending.
  /// Ions per square centimetre and hour above each `let`. They are spread evenly between two
  /// values, and those above the last have the last.
  std::vector<double> flux_above;
};

enum Counter : std::size_t {
  upset_counter,
  /// Each trial adds the code of the rate of ions that the trials stand for; see ions_per_hour().
  ion_rate_counter,
};

/// The upset rate is this times the share of the tally's trials that upset the bit. It comes from
/// the tally alone, so that the trials can be checked against another model than their own.
double ions_per_hour(const Tally& tally);

/// Shoots one ion at the box in each trial. Nearly all real ions cannot upset the bit, so for each
/// band of directions and of LET, only those bits are drawn whose threshold the band's longest
/// chord could reach. The bands are weighted so that every trial counts the same.
class IonShower {
 public:
  explicit IonShower(Exposure exposure);

  void operator()(const Block& block, Tally& tally) const;

 private:
  struct Bands;

  std::shared_ptr<const Bands> bands_;
};

}  // namespace upsetmc::kernels::radiation
