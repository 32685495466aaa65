#pragma once

#include "base/timekeeper.hpp"
#include "logic/signals.hpp"

// A signal as it is stored. docs/state-file.md gives the format.
namespace signgate::logic {

inline constexpr std::string_view signal_key_prefix = "signal/";

std::string key_of(const SourceId& id);
std::string document_of(const Signal& signal, const TimeConverter& times);

Result<Signals::StoredSignal> read_signal(std::string_view key, std::string_view document,
                                          const TimeConverter& times);

}  // namespace signgate::logic
