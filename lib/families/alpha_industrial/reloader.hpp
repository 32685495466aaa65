#pragma once

#include "families/alpha_industrial/planner.hpp"

namespace signgate::alpha_industrial {

/// The downloads that no change of the lineup calls for: those that a command has asked for, those
/// that turn `sent` into `confirmed`, repainting, and preloading.
class Reloader {
 public:
  Reloader(const device::Context& context, const WantedQueue& wanted_queue, SignState& sign,
           const Planner& planner, device::WearBudget& budget)
      : context_(context),
        wanted_queue_(wanted_queue),
        sign_(sign),
        planner_(planner),
        budget_(budget),
        preloads_(options_of(context.config).preload) {}

  /// Loads a text that a command has stored, though it will show for the length of the pause.
  void load_soon(int slot);
  std::optional<Step> next_load();

  /// The words of a page that is up, in another framing.
  std::optional<Step> next_trial();
  /// Moves a page that is up to a slot where its download can be proven. It never leaves the face.
  std::optional<Step> next_proof(TimePoint now);
  /// True when the time has come. What cannot be proven is then forgotten, and so sent again.
  bool repaint_if_due(device::Turn& turn);
  std::optional<Step> next_preload(TimePoint now);
  void memory_was_lost() { has_preloaded_ = false; }

 private:
  const Planner::Placement* first_unproven(bool must_be_provable) const;
  std::optional<Step> load(const MessageText& text);

  const device::Context& context_;
  const WantedQueue& wanted_queue_;
  SignState& sign_;
  const Planner& planner_;
  device::WearBudget& budget_;
  std::vector<int> to_load_;
  bool preloads_;
  bool has_preloaded_ = false;  // a sign that is driven blind is not preloaded at every repaint
  device::Chore repaint_ = device::Chore::repaint(context_.config.repaint_every);
};

}  // namespace signgate::alpha_industrial
