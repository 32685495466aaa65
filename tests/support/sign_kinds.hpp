#pragma once

#include <string>
#include <vector>

namespace signgate::test {

/// A model, and the keys with which it is driven in one of its family's ways.
struct SignKind {
  std::string model;
  std::string keys;

  std::string name() const { return model + " " + keys; }
  /// A plant of one such sign, with further keys.
  std::string plant(const std::string& more = "") const;
};

/// Of every family of signs in the registry, so that a new one is tested without being named.
std::vector<SignKind> sign_kinds();

}  // namespace signgate::test
