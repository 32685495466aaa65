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

  bool was_refused() const { return stage_ == Stage::refused; }
  /// Without the layout, file A is as other software left it.
  std::size_t room_in_first_file() const { return first_file_size_; }

  void doubt();
  /// The memory has been erased.
  void start_over();

  Json memory() const;
  void recall(const Json& memory);

 private:
  enum class Stage {
    unwanted,
    unknown,
    clear_errors,
    erase,
    configure,
    read_errors,
    verify,
    done,
    refused
  };

  Step ask(bool after_writing);
  void failed(TimePoint now);
  std::string place() const;

  const device::Context& context_;
  const Layout& layout_;
  const Requests& requests_;
  std::function<void()> erased_;
  Bytes configuration_;
  Bytes sent_;
  Stage stage_;
  std::size_t first_file_size_ = text_file_size;
  int failures_ = 0;
  TimePoint retry_at_ = long_ago;
};

}  // namespace signgate::alpha_classic
