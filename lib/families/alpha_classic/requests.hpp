#pragma once

#include "device/command.hpp"
#include "families/alpha_classic/codec.hpp"

namespace signgate::alpha_classic {

using device::Step;

inline constexpr Duration pause_after_write = 250ms;
inline constexpr Duration pause_after_reply = 100ms;

/// The steps that reach one sign.
class Requests {
 public:
  Requests(int address, bool answers) : address_(address), answers_(answers) {}

  using Use = std::function<Result<>(ByteView data, TimePoint now)>;

  /// Writes are never acknowledged.
  Step write(ByteView command, std::string meaning, std::function<void(TimePoint)> done = {},
             Duration pause = pause_after_write) const {
    Step step{
        {.request = packet(address_, command), .meaning = std::move(meaning), .pause = pause}};
    if (done) step.on_success(std::move(done));
    // A picture's label and size, and then time for the sign to make ready.
    if (command.starts_with('I')) step.transaction.interruption = {header_size + 6, 100ms};
    return step;
  }

  Step read(ByteView command, std::string meaning, Use use = {},
            std::size_t longest_data = 32) const {
    constexpr std::size_t around_data = 40;
    Step step{{.request = packet(address_, command),
               .meaning = std::move(meaning),
               .match = reply_to(command),
               .pause = pause_after_reply,
               .longest_reply = around_data + longest_data}};
    if (use)
      step.take_reply = [use = std::move(use)](ByteView reply, TimePoint now) {
        return use(data_in(reply), now);
      };
    return step;
  }

  /// Fails if the sign has a complaint, which it then forgets.
  Step read_errors() const {
    Step step = read("F*", "read the error register", [](ByteView data, TimePoint) -> Result<> {
      const Words complaints = complaints_in(data);
      if (complaints.empty()) return {};
      return fail(ErrorCode::device_error, "the sign reports {}", join(complaints, " and "));
    });
    step.transaction.repeatable = false;  // a second reading would be clean whatever the first was
    return step;
  }

  struct Memory {
    std::size_t total = 0;
    std::size_t free = 0;
  };

  Step read_memory(std::function<void(const Memory&)> use) const {
    return read("F#", "read the memory's size",
                [use = std::move(use)](ByteView data, TimePoint) -> Result<> {
                  const Words sizes = split(data, ',');
                  const auto total = read_digits(sizes.front(), 16);
                  const auto free = read_digits(sizes.back(), 16);
                  if (sizes.size() != 2 || !total || !free)
                    return fail(ErrorCode::bad_reply, "{} is not a memory size", quote(data));
                  use({static_cast<std::size_t>(*total), static_cast<std::size_t>(*free)});
                  return {};
                });
  }

  bool answers() const { return answers_; }

 private:
  int address_;
  bool answers_;
};

}  // namespace signgate::alpha_classic
