#include "results/report/report.hpp"

#include "base/text.hpp"
#include "results/report/formats.hpp"

namespace upsetmc::report {

void write(const findings::Summary& summary, const Options& options, std::ostream& out) {
  switch (options.format) {
    case Format::text:
      return write_text(summary, options.width, options.details, out);
    case Format::json:
      return write_json(summary, out);
    case Format::csv:
      if (options.table.empty()) return write_cases_csv(summary, out);
      return write_table_csv(summary, ascii_lower(options.table), out);
    case Format::html:
      return write_html(summary, out);
  }
}

}  // namespace upsetmc::report
