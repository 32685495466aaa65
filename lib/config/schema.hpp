#pragma once

#include "config/device_reader.hpp"

namespace signgate::config {

/// A JSON Schema for editors, made from the tables that the loader reads.
Json plant_schema(const Catalog& catalog);

}  // namespace signgate::config
