#include "models/system/preset.hpp"

#include "models/system/read/expression.hpp"
#include "models/system/system_case.hpp"

namespace upsetmc::system {

std::shared_ptr<const model::Case> preset(std::span<const NamedRate> components,
                                          std::string_view works, model::Input& input) {
  const study::Value model = input.model();
  Draft draft;
  for (const NamedRate& component : components) {
    draft.elements.push_back(
        {.name = component.name, .origin = model.origin(), .component = {.rate = component.rate}});
  }
  Structures(draft).define_top(works, model.key(), model.origin());
  return make_case(std::make_shared<const Design>(build_design(draft)), {.cut_sets = 0}, input);
}

}  // namespace upsetmc::system
