#pragma once

#include <memory>
#include <string_view>

namespace signgate::config {
struct Variable;
}

// The kinds of computed variable. Each has a class with a static make(), and an entry here.
namespace signgate::logic {

class Builder;
class ComputedVariable;
struct Tally;

std::unique_ptr<ComputedVariable> make_computed(const config::Variable& config, Builder& builder);

/// For the kind that this key of a variable picks; null if there is none that keeps one.
std::unique_ptr<Tally> make_tally(std::string_view key);

}  // namespace signgate::logic
