#pragma once

#include <span>
#include <string>

#include "models/system/design.hpp"
#include "models/system/read/xml.hpp"

namespace upsetmc::system {

/// Reads a fault tree in the Open-PSA Model Exchange Format, from the documents that make up one
/// model. If `top` is empty, the one gate that no other refers to is the top. Throws InputError for
/// anything that is not supported.
Draft read_open_psa(std::span<const XmlElement> documents, const std::string& top);

}  // namespace upsetmc::system
