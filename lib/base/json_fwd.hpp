#pragma once

#include <nlohmann/json_fwd.hpp>

// For a header that only names the type. base/json.hpp takes seconds to compile.
namespace signgate {

using Json = nlohmann::json;

}  // namespace signgate
