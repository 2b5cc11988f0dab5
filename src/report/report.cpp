#include "report/report.hpp"

#include "base/error.hpp"
#include "report/formats.hpp"

namespace upsetmc::report {

void write(const findings::Summary& summary, const Options& options, std::ostream& out) {
  if (!options.table.empty()) {
    if (options.format != Format::csv) {
      throw InputError({"--table"}, "a single table is written only as CSV", "add --format csv");
    }
    return write_table_csv(summary, options.table, out);
  }
  switch (options.format) {
    case Format::text:
      return write_text(summary, options.width, out);
    case Format::json:
      return write_json(summary, out);
    case Format::csv:
      return write_cases_csv(summary, out);
    case Format::html:
      return write_html(summary, out);
  }
}

}  // namespace upsetmc::report
