#pragma once

#include <cstddef>
#include <iosfwd>
#include <string>

#include "results/findings/summary.hpp"

namespace upsetmc::report {

void write_text(const findings::Summary& summary, std::size_t width, bool details,
                std::ostream& out);
void write_json(const findings::Summary& summary, std::ostream& out);
void write_cases_csv(const findings::Summary& summary, std::ostream& out);
/// The study's table with this key, or else the cases' tables, one under another.
void write_table_csv(const findings::Summary& summary, const std::string& key, std::ostream& out);
void write_html(const findings::Summary& summary, std::ostream& out);

}  // namespace upsetmc::report
