#pragma once

#include "device/device.hpp"

namespace signgate::device {

/// The pages on the face; none while that is not known.
std::vector<HeldPage> visible_pages(const Device& device);

Evidence evidence_of(const Device& device, const std::vector<HeldPage>& visible);

/// A sign's `text`, `showing` and `evidence`, as in the `state` topic.
Json shown_on(const Device& device);

Json to_json(const std::optional<Fault>& fault);

/// The payload of a `state` topic. It may have thousands of variables, so those are kept as text.
struct State {
  Json fields;
  std::string variables;  // the members of an object; see add_variable()
  bool has_variables = false;

  void add_variable(const logic::Variable& variable, const std::string& placeholder);
  std::string text() const;
};

State state_of(const Device& device);

}  // namespace signgate::device
