#include "models/memory/read/read_scrubbers.hpp"

#include "base/text.hpp"
#include "models/memory/read/read_profile.hpp"
#include "models/memory/read/read_rate.hpp"

namespace upsetmc::memory {
namespace {

/// `bytes` are the data that the scrubber serves.
double read_scrub_hours(const study::Table& table, double bytes) {
  one_of(table, {"scrub_interval", "scrub_bandwidth"});
  const auto bandwidth = table.find("scrub_bandwidth");
  if (!bandwidth) return read_interval(table.at("scrub_interval", "\"10 s\""));
  // A bandwidth of 0 turns the scrubber off, as it does in Linux.
  const double hours = bytes / bandwidth->quantity(study::Dimension::bandwidth) * hours_per_second;
  if (hours != never && (hours < 1e-30 || hours > 1e60)) {
    bandwidth->refuse("the scrub interval that it gives is out of range",
                      "make a scrub pass take from 1e-30 to 1e60 h");
  }
  return hours;
}

/// Reads the scrubber that `keys.own` describes, which serves these regions.
void read_scrubber(const RegionKeys& keys, std::span<const std::size_t> served, model::Input& input,
                   Design& design) {
  Memory& memory = design.memory;
  double bytes = 0;
  for (const std::size_t index : served) bytes += design.data_bytes(index);
  Scrubber scrubber{read_scrub_hours(keys.own, bytes)};
  const bool by_bandwidth = keys.own.find("scrub_bandwidth").has_value();
  design.by_bandwidth = design.by_bandwidth || by_bandwidth;

  // A real scrubber is not locked to an orbit. Version 1 of the study format took it to be.
  const bool varying = !memory.profile.empty();
  const bool unlocked = varying && input.study_version() > 1;
  auto patrol = keys.find("patrol");
  if (!patrol && varying)
    patrol = keys.own.get("patrol", unlocked || by_bandwidth ? "true" : "false");
  const bool walks = patrol ? patrol->flag() : by_bandwidth;
  if (!scrubber.active()) return;
  if (varying) set_cycle(keys.shared.at("profile", ""), memory.profile, scrubber);
  bool side_by_side = false;
  if (walks && served.size() > 1 && (varying || keys.own.find("patrol_order"))) {
    side_by_side = keys.own.get("patrol_order", unlocked ? "side-by-side" : "in-turn")
                       .choice({"in-turn", "side-by-side"}) == 1;
  }

  double bytes_before = 0;
  for (const std::size_t index : served) {
    Region& region = memory.regions[index];
    region.scrubber = scrubber;
    if (side_by_side) {
      region.patrol_throughout();
    } else if (walks) {
      region.scrub_step =
          scrubber.hours * design.data_bytes(index) / bytes / static_cast<double>(region.rows);
      region.first_scrub = scrubber.hours * bytes_before / bytes + region.scrub_step;
    }
    bytes_before += design.data_bytes(index);
  }
}

}  // namespace

void read_scrubbers(std::span<const RegionKeys> keys, model::Input& input, Design& design) {
  std::vector<std::size_t> sharing;
  for (std::size_t index = 0; index < keys.size(); ++index) {
    if (keys[index].departure({"scrub_interval", "scrub_bandwidth"})) {
      read_scrubber(keys[index], {&index, 1}, input, design);
    } else if (const auto patrol = keys[index].departure({"patrol"})) {
      patrol->refuse("the region shares the memory's scrubber",
                     "give it a scrub_interval of its own too, or set memory.patrol");
    } else {
      sharing.push_back(index);
    }
  }
  const study::Table& table = keys.front().shared;
  if (!sharing.empty()) read_scrubber({table, table, true}, sharing, input, design);
}

}  // namespace upsetmc::memory
