#pragma once

#include "families/alpha_classic/layout.hpp"
#include "families/alpha_classic/requests.hpp"

namespace signgate::alpha_classic {

/// Sees to it that the sign's memory has the layout. That erases the sign, so it asks first; a sign
/// that cannot be asked is taken to have the layout that it was last sent.
class Allocator {
 public:
  Allocator(const device::Context& context, const Layout& layout, const Requests& requests,
            std::function<void()> erased);

  std::optional<Step> next(device::Turn& turn);
  bool is_laid_out() const { return stage_ == Stage::done; }

  void doubt();
  /// The memory has been erased by other means.
  void start_over();

  const Bytes& memory() const { return sent_; }
  void recall(Bytes sent);

 private:
  enum class Stage { unwanted, unknown, erase, configure, verify, done, refused };

  Step ask(bool after_writing);

  const device::Context& context_;
  const Layout& layout_;
  const Requests& requests_;
  std::function<void()> erased_;
  Bytes configuration_;
  Bytes sent_;
  Stage stage_;
  int failures_ = 0;
  TimePoint retry_at_ = long_ago;
};

}  // namespace signgate::alpha_classic
