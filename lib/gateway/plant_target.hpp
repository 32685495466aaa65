#pragma once

#include "base/log.hpp"
#include "device/state_report.hpp"
#include "text/unicode.hpp"

namespace signgate::gateway {

/// Why the plant file on the disk is not the one in use.
struct Refusal {
  enum class When { start, reload };

  /// One line, with the first error.
  std::string text() const {
    constexpr std::size_t longest = 400;
    return fmt::format("{}: {}{}",
                       when == When::start
                           ? "the plant file had errors, so the last good one runs until a reload"
                           : "the last reload failed",
                       without_controls(text::clipped(errors.at(0), longest)),
                       errors.size() > 1 ? fmt::format(" (and {} more)", errors.size() - 1) : "");
  }

  When when = When::reload;
  Words errors;
  WallTime at;
};

/// The plant where a device's name stands: the state and errors of its variables and alarms.
class PlantTarget final : public logic::Observer {
 public:
  /// `changed` is called when its state has.
  PlantTarget(Log& log, WallClock wall_clock, std::function<void()> changed)
      : log_(log), wall_clock_(std::move(wall_clock)), changed_(std::move(changed)) {}

  /// Follows the top-level variables of a new plant file.
  void bind(const logic::Scope& scope) {
    variables_ = scope.variables;
    for (logic::Variable* variable : variables_) variable->add_observer(*this);
  }

  void report(const Error& error) {
    last_fault_ = {error, wall_clock_()};
    log_.warn(config::plant_target, error.message);
    changed_();
  }

  /// Nothing once a reload has been accepted.
  void set_refusal(std::optional<Refusal> refusal) {
    refusal_ = std::move(refusal);
    if (refusal_) has_refused_ = true;
    changed_();
  }

  const std::optional<Refusal>& refusal() const { return refusal_; }
  /// At any time in this run.
  bool has_refused() const { return has_refused_; }

  const std::vector<logic::Variable*>& variables() const { return variables_; }

  device::State state() const {
    device::State state{.fields = {{"last_error", to_json(last_fault_)}}, .has_variables = true};
    state.fields["config_error"] =
        refusal_ ? Json{{"message", refusal_->text()}, {"at", unix_milliseconds(refusal_->at)}}
                 : Json();
    for (const logic::Variable* variable : variables_)
      state.add_variable(*variable, variable->placeholder());
    return state;
  }

  const std::optional<device::Fault>& last_fault() const { return last_fault_; }

 private:
  void value_changed() override { changed_(); }
  void unreadable(const Error& error) override { report(error); }

  Log& log_;
  WallClock wall_clock_;
  std::function<void()> changed_;
  std::vector<logic::Variable*> variables_;
  std::optional<device::Fault> last_fault_;
  std::optional<Refusal> refusal_;
  bool has_refused_ = false;
};

}  // namespace signgate::gateway
