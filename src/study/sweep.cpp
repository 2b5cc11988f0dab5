#include "study/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "study/limits.hpp"
#include "study/study.hpp"
#include "study/toml_reader.hpp"
#include "study/toml_writer.hpp"

namespace upsetmc::study {
namespace {

std::vector<KeyPath> read_key_paths(std::string_view keys, const Origin& origin) {
  std::vector<KeyPath> paths;
  for (;;) {
    const std::size_t comma = find_unquoted(keys, ',');
    paths.push_back(read_key_path(keys.substr(0, comma), origin));
    if (comma == std::string_view::npos) return paths;
    keys.remove_prefix(comma + 1);
  }
}

/// TOML reads an unquoted memory.size as a table inside a table; this joins the key again.
void collect_axes(const Node& table, const std::string& prefix, std::vector<Node::Member>& axes) {
  for (const auto& [name, node] : table.members) {
    // Under a table, a dot in a name was quoted, unless the table is only the model's.
    const bool quoted = std::count(prefix.begin(), prefix.end(), '.') > 1;
    const std::string key = prefix + (quoted ? write_key_path({name}) : name);
    if (node->kind == Node::Kind::table && !node->members.empty() && !Range::is_range(*node)) {
      collect_axes(*node, key + ".", axes);
    } else {
      axes.push_back({key, node});
    }
  }
}

}  // namespace

void Sweep::add_table(const Node& table) {
  std::vector<Node::Member> axes;
  collect_axes(table, "", axes);
  std::stable_sort(axes.begin(), axes.end(), [](const auto& a, const auto& b) {
    return std::tie(a.node->origin.line, a.node->column) <
           std::tie(b.node->origin.line, b.node->column);
  });
  for (const auto& [keys, values] : axes) add_axis(keys, values);
}

void Sweep::add_axis(std::string_view keys, const NodePtr& values) {
  const Place place{keys, values->origin};
  Axis axis{read_key_paths(keys, values->origin), values};
  const std::size_t width = axis.paths.size();
  std::size_t swept = width;
  for (const Axis& other : axes_) swept += other.paths.size();
  if (swept > limits::swept_keys) {
    throw InputError(
        values->origin,
        fmt::format("the sweep has more than the limit of {} keys", limits::swept_keys),
        "move those that do not vary into their own table");
  }

  if (values->kind == Node::Kind::table) {
    axis.range.emplace(values, std::string(keys), std::nullopt, limits::sweep_points);
    axes_.push_back(std::move(axis));
    return;
  }
  const std::vector<Node::Member> only{{"", values}};
  const auto& points = values->is_single() ? only : values->members;
  if (points.empty()) place.refuse("the list is empty, so there is no case", "give a value");
  axis.values.resize(width);
  for (const auto& [name, point] : points) {
    if (width > 1 && (point->kind != Node::Kind::list || point->members.size() != width)) {
      Place{keys, point->origin}.refuse(
          fmt::format("{} is not a list of {} values", in_quotes(toml_value(*point)), width),
          "keys that move together take a list for each point, such as [[32, 7], [64, 8]]");
    }
    for (std::size_t k = 0; k < width; ++k) {
      axis.values[k].push_back(width == 1 ? point : point->members[k].node);
    }
  }
  axes_.push_back(std::move(axis));
}

bool Sweep::stop_sweeping(const KeyPath& path, const Node& root) {
  bool stopped = false;
  for (Axis& axis : axes_) {
    for (auto k = static_cast<std::ptrdiff_t>(axis.paths.size()); k-- > 0;) {
      if (!lies_within(axis.paths.begin()[k], path, root)) continue;
      stopped = true;
      axis.paths.erase(axis.paths.begin() + k);
      if (!axis.range) axis.values.erase(axis.values.begin() + k);
    }
  }
  std::erase_if(axes_, [](const Axis& axis) { return axis.paths.empty(); });
  return stopped;
}

bool Sweep::fix(const KeyPath& path, const NodePtr& value, const Node& root) {
  stop_sweeping(path, root);
  for (Axis& axis : axes_) {
    for (std::size_t k = 0; k < axis.values.size(); ++k) {
      if (!lies_within(path, axis.paths[k], root)) continue;
      for (NodePtr& point : axis.values[k]) {
        point = with_value(*point, path, axis.paths[k].size(), value);
      }
      return true;
    }
  }
  return false;
}

void Sweep::replace_axis(std::string_view keys, const NodePtr& values, const Node& root) {
  const std::vector<KeyPath> paths = read_key_paths(keys, values->origin);
  const auto old = std::find_if(axes_.begin(), axes_.end(), [&](const Axis& axis) {
    return lies_within(axis.paths[0], paths[0], root);
  });
  const auto position = static_cast<std::size_t>(old - axes_.begin());
  for (const KeyPath& path : paths) stop_sweeping(path, root);
  add_axis(keys, values);
  const auto place = static_cast<std::ptrdiff_t>(std::min(position, axes_.size() - 1));
  std::rotate(axes_.begin() + place, axes_.end() - 1, axes_.end());
}

void Sweep::check(const Node& root) const {
  std::vector<const KeyPath*> seen;
  double cases = 1;
  for (const Axis& axis : axes_) {
    for (const KeyPath& path : axis.paths) {
      for (const KeyPath* other : seen) {
        if (!lies_within(path, *other, root) && !lies_within(*other, path, root)) continue;
        Place{dotted(path), axis.written->origin}.refuse(
            "it is swept already, by " + printable(dotted(*other)), "keep one of the two");
      }
      seen.push_back(&path);
    }
    cases *= static_cast<double>(axis.size());
    if (cases > limits::sweep_points) {
      throw InputError(axis.written->origin,
                       fmt::format("the sweep has more than the limit of {} cases",
                                   readable_count(limits::sweep_points)),
                       "use fewer points, or split the study");
    }
  }
}

void Sweep::refuse_bare_lists() const {
  for (const Axis& axis : axes_) refuse_bare_list(*axis.written, "sweep." + dotted(axis.paths[0]));
}

std::size_t Sweep::size() const {
  std::size_t cases = 1;
  for (const Axis& axis : axes_) cases *= axis.size();
  return cases;
}

std::vector<Sweep::Setting> Sweep::at(std::size_t index) const {
  std::vector<Setting> settings;
  std::size_t stride = size();
  for (const Axis& axis : axes_) {
    stride /= axis.size();
    const std::size_t point = index / stride % axis.size();
    for (std::size_t k = 0; k < axis.paths.size(); ++k) {
      settings.push_back(
          {&axis.paths[k], axis.range ? axis.range->at(point) : axis.values[k][point]});
    }
  }
  return settings;
}

std::string Sweep::toml() const {
  if (axes_.empty()) return "";
  std::string out = "[sweep]\n";
  for (const Axis& axis : axes_) {
    std::string keys;
    for (const KeyPath& path : axis.paths)
      keys += (keys.empty() ? "" : ", ") + write_key_path(path);
    Node points{.kind = Node::Kind::list};
    for (std::size_t point = 0; !axis.range && point < axis.size(); ++point) {
      Node row{.kind = Node::Kind::list};
      for (const auto& values : axis.values) row.members.push_back({"", values[point]});
      points.members.push_back({"", row.members.size() == 1 ? row.members[0].node : share(row)});
    }
    out += fmt::format("{} = {}\n", toml_string(keys),
                       toml_value(axis.range ? *axis.written : points));
  }
  return out;
}

}  // namespace upsetmc::study
