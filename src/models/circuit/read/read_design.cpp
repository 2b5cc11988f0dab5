#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "models/circuit/netlist/patterns.hpp"
#include "models/circuit/read/formats/bench.hpp"
#include "models/circuit/read/formats/blif.hpp"
#include "models/circuit/read/formats/liberty_syntax.hpp"
#include "models/circuit/read/formats/scanning.hpp"
#include "models/circuit/read/read.hpp"
#include "models/circuit/read/verilog/tokens.hpp"
#include "models/circuit/read/verilog/verilog.hpp"
#include "models/circuit/read/verilog/yosys.hpp"

namespace upsetmc::circuit {
namespace {

using SharedFile = std::shared_ptr<const study::TextFile>;

enum class NetlistFormat { bench, blif, verilog };

NetlistFormat format_of(const study::TextFile& file) {
  Lines lines(file.text);
  const std::string_view first = lines.advance() ? lines.text() : "";
  const std::string path = ascii_lower(study::without_gzip_suffix(file.path));
  if (path.ends_with(".v") || path.ends_with(".sv")) return NetlistFormat::verilog;
  if (first.starts_with('.') || path.ends_with(".blif")) return NetlistFormat::blif;
  for (const std::string_view start : {"module ", "`", "//", "/*", "(*"}) {
    if (first.starts_with(start)) return NetlistFormat::verilog;
  }
  return NetlistFormat::bench;
}

/// The libraries as one, without their timing. The result file keeps this in their place.
SharedFile read_reduced_library(const study::Value& paths) {
  if (paths.list().empty()) paths.refuse("names no file", "give the library's path");
  std::string name = "cells of";
  for (const study::Value& path : paths.list()) name += " " + path.file_path();
  return paths.derived_file(name, [&] {
    std::string text = "library (cells) {\n";
    for (const study::Value& path : paths.list()) {
      const SharedFile file = path.unkept_file();
      const std::string cells = reduced_liberty_cells(file->text, file->name);
      if (cells.empty()) {
        throw InputError({file->name}, "the library has no cells", "name a Liberty (.lib) file");
      }
      text += cells;
    }
    return text + "}\n";
  });
}

/// The files of a netlist, and the keys that say how to read them.
struct NetlistRequest {
  study::Value value;
  std::vector<SharedFile> files;
  SharedFile library_text;
  std::shared_ptr<const Library> library;
  Binding binding;
  std::optional<study::Value> clocks;
  Elaboration elaboration;
  std::string key;
};

NetlistRequest read_request(model::Input& input, const study::Table& table) {
  NetlistRequest request{table.at("netlist", "\"design.v\"")};
  request.key = "circuit netlist";
  for (const study::Value& path : request.value.list()) {
    const SharedFile& file = request.files.emplace_back(path.file());
    request.key += fmt::format(" {} {}", study::toml_string(file->path), file->digest);
  }
  if (request.files.empty()) request.value.refuse("names no file", "give the netlist's path");
  if (const std::optional<study::Value> paths = table.find("library")) {
    const SharedFile text = request.library_text = read_reduced_library(*paths);
    request.library = input.cached<Library>("circuit library " + text->digest,
                                            [&] { return parse_liberty(text->text, text->name); });
    request.binding.library = request.library.get();
    request.key += " " + text->digest;
  }
  if (format_of(*request.files[0]) == NetlistFormat::bench) return request;

  if (const std::optional<study::Value> top = table.find("top")) {
    request.binding.top = top->text();
    request.key += " top " + study::toml_string(request.binding.top);
  }
  if (const std::optional<study::Value> macros = table.find("macros")) {
    for (const study::Value& macro : macros->list()) request.binding.macros.push_back(macro.text());
    request.key += " macros " + patterns_key(*macros);
  }
  request.clocks = table.find("clocks");
  if (request.clocks) request.key += " clocks " + patterns_key(*request.clocks);

  const bool released = input.study_version() == 1;
  Elaboration& options = request.elaboration;
  options.infer_clocks = !request.clocks;
  options.keep_clock_buffers = table.get("clock_buffers", "ideal").choice({"ideal", "gates"}) == 1;
  options.own_names =
      table.get("cell_names", released ? "nets" : "own").choice({"own", "nets"}) == 0;
  options.reset_pulses =
      table.get("reset_pulses", released ? "ignored" : "act").choice({"act", "ignored"}) == 0;
  if (request.library) {
    options.ties_are_constants =
        table.get("tie_cells", released ? "gates" : "constants").choice({"constants", "gates"}) ==
        0;
  }
  request.key += fmt::format(" {:d}{:d}{:d}{:d}", options.keep_clock_buffers,
                             options.ties_are_constants, options.own_names, options.reset_pulses);
  return request;
}

/// Yosys runs once: the result file keeps its netlist.
SharedFile read_synthesised(const NetlistRequest& request, const NeedsSynthesis& reason) {
  std::string name = "synthesis of " + request.binding.top;
  for (const SharedFile& file : request.files) name += " " + file->path + " " + file->digest;
  if (request.library_text) name += " " + request.library_text->digest;
  return request.value.derived_file(name, [&] {
    std::optional<std::string> blif =
        synthesise(request.files, request.binding.top,
                   request.library_text ? std::string_view(request.library_text->text) : "");
    if (!blif) throw InputError({}, reason.what(), "");
    return std::move(*blif);
  });
}

struct BuiltNetlist {
  Design design;
  std::optional<NeedsSynthesis> rtl;
};

/// Whether the Verilog has gate primitives and no process: a netlist, but for a detail.
bool is_nearly_netlist(const NetlistRequest& request) {
  bool has_gates = false;
  for (const SharedFile& file : request.files) {
    for (std::string_view rest = file->text; !rest.empty();) {
      const std::string_view word = take_verilog_word(rest);
      if (word == "always" || word.starts_with("always_")) return false;
      has_gates = has_gates || find_gate(word) != nullptr;
    }
  }
  return has_gates;
}

Draft parse_netlist(const NetlistRequest& request, std::optional<NeedsSynthesis>& rtl) {
  const study::TextFile& first = *request.files[0];
  const NetlistFormat format = format_of(first);
  if (format != NetlistFormat::verilog) {
    if (request.files.size() > 1) {
      request.value.refuse("only Verilog may be given as several files", "name one file");
    }
    if (format == NetlistFormat::bench) return parse_bench(first.text, first.name);
    return parse_blif(first.text, first.name, request.binding);
  }
  std::vector<VerilogFile> files;
  files.reserve(request.files.size());
  for (const SharedFile& file : request.files) files.push_back({file->name, file->text});
  try {
    return parse_verilog(files, request.binding);
  } catch (const NeedsSynthesis& reason) {
    rtl = reason;
    Draft draft =
        parse_blif(read_synthesised(request, reason)->text, first.name, request.binding, true);
    if (is_nearly_netlist(request)) {
      draft.warnings.emplace_back(
          reason.where,
          reason.construct +
              " makes this RTL, so Yosys synthesised the netlist anew, and may have merged or "
              "removed gates; to keep every gate, give a netlist without it");
    }
    return draft;
  }
}

void declare_clocks(const study::Value& patterns, Draft& draft) {
  for (const study::Value& pattern : patterns.list()) {
    const std::string text = pattern.text();
    const std::size_t before = draft.clocks.size();
    std::vector<std::string> names;
    for (const Port& port : draft.inputs) {
      if (matches(text, names.emplace_back(draft.names[port.wire]))) draft.clocks.push_back(port);
    }
    if (draft.clocks.size() > before) continue;
    pattern.refuse(in_quotes(text) + " matches no input",
                   "the inputs are " + printable(listed(names, "and", 10)));
  }
}

double operands_of(const Formula& formula) {
  std::size_t operands = 1;
  for (const Formula::Term& term : formula.terms) operands += term.operands.size();
  return static_cast<double>(operands);
}

BuiltNetlist build_netlist(const NetlistRequest& request) {
  std::optional<NeedsSynthesis> rtl;
  Draft draft = parse_netlist(request, rtl);
  if (request.clocks) declare_clocks(*request.clocks, draft);
  const Library* library = request.library.get();
  Design design{request.key, elaborate(std::move(draft), request.elaboration), library != nullptr};
  design.reference_area = library != nullptr ? library->largest_area : flip_flop_transistors;
  std::vector<double> operands;
  for (const CellType& type : design.netlist.types) {
    const bool rescaled = library != nullptr && !type.from_library;
    design.areas.push_back(type.area * (rescaled ? library->transistor_area : 1));
    operands.push_back(type.storage ? operands_of(type.storage->next) : 0);
    for (const Formula& output : type.outputs) operands.back() += operands_of(output);
  }
  for (const Cell& cell : design.netlist.cells) {
    design.operands += operands[cell.type];
    design.total_area += design.areas[cell.type];
  }
  return {std::move(design), std::move(rtl)};
}

}  // namespace

std::shared_ptr<const Design> read_design(model::Input& input, const study::Table& table) {
  const NetlistRequest request = read_request(input, table);
  const auto built =
      input.cached<BuiltNetlist>(request.key, [&] { return build_netlist(request); });
  // Every case must note the netlist's digest, whichever of them had it made.
  if (built->rtl) read_synthesised(request, *built->rtl);
  const Netlist& netlist = built->design.netlist;
  for (const auto& [origin, message] : netlist.warnings) input.warn(origin, message);
  const auto mapped = [](const CellType& type) { return type.from_library; };
  if (request.library && std::none_of(netlist.types.begin(), netlist.types.end(), mapped)) {
    input.warn(netlist.source.origin(),
               "no cell comes from circuit.library, which only scales the built-in areas");
  }
  return {built, &built->design};
}

}  // namespace upsetmc::circuit
