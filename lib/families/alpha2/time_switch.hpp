#pragma once

#include "base/bytes.hpp"
#include "base/param.hpp"

// A time switch's four bytes, and the JSON that people read and write for them.
namespace signgate::alpha2 {

Params time_switch_params();

Result<Bytes> encode_time_switch(const Json& setting);

/// Bytes that make no sense come back as {"kind": "unknown", "raw": "..."}.
Json decode_time_switch(ByteView bytes);

}  // namespace signgate::alpha2
