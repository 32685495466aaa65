#pragma once

#include <array>
#include <bitset>
#include <map>
#include <variant>

#include "families/alpha_industrial/requests.hpp"

namespace signgate::alpha_industrial {

enum class Need {
  keep_out,  // not ours to write
  none,      // right already, but may be written again to join two frames into one
  write,
  write_with_previous,  // a digit of the same number: never in another frame
};

struct Run {
  int first = 0;
  int count = 0;

  bool operator==(const Run&) const = default;
};

/// In characters on the wire.
int write_cost(int count, bool acknowledged);

/// The most registers in one write, within the protocol's limit and the bus's `max_frame_time`.
int longest_run(const Model& model, const config::Bus& bus);

/// The frames that make all needed writes in the least wire time.
std::vector<Run> plan_writes(const std::array<Need, variable_count>& needs, int longest_run,
                             bool acknowledged);

/// The sign's hundred variables: what each should hold, what it does hold, and the frames between.
class Registers {
 public:
  using Content = std::variant<std::monostate, Word, std::string>;  // nothing, a number or a text

  /// The registers of all other signs on the wire, if it is known that there are no more; else
  /// none. What they all want alike goes out once, as a broadcast.
  using Peers = std::function<std::vector<Registers*>()>;

  Registers(const Model& model, int longest_run, Peers peers)
      : requests_(model),
        acknowledged_(model.acknowledges()),
        longest_run_(longest_run),
        peers_(std::move(peers)) {}

  /// `with_previous` ties it to the register before, as digits of one number.
  void want(int number, Content content, bool with_previous = false);
  const Content& wanted(int number) const { return at(number).wanted; }
  const Content& held(int number) const { return at(number).held; }
  bool is_right(int number) const;
  bool all_are_right() const;
  bool is_confirmed(int number) const { return at(number).confirmed; }

  bool awaits_confirmation() const;
  /// Counts the frames that have written or read any register.
  std::uint64_t frames() const { return frames_; }
  /// Whether it is right, or at least was right after that frame.
  bool is_current(int number, std::uint64_t since) const;

  void forget(int number) { registers_[number].held = {}; }
  void forget_all();
  void forget_unconfirmed();

  /// The frame that sets this register, and those near it that need it too.
  Step write_including(int number);
  /// The frame for the register that has waited longest.
  std::optional<Step> write_oldest();

  /// Reads back the registers that have gone longest unwritten and unread. `judge` is told whether
  /// all that had been acknowledged still have their values.
  std::optional<Step> read_back(std::function<void(bool intact, TimePoint now)> judge);

 private:
  struct Register {
    Content wanted;
    Content held;
    bool with_previous = false;
    bool confirmed = false;
    bool missed = false;        // a read-back found that the last write did not arrive
    std::uint64_t touched = 0;  // the frame that last wrote or read it
  };

  using Mask = std::bitset<variable_count>;

  const Register& at(int number) const;
  Mask shared_with(const std::vector<Registers*>& others) const;
  Run run_including(int number, const Mask& shared, bool broadcast) const;
  void written(int first, const std::vector<Content>& contents, bool confirmed);

  Requests requests_;
  bool acknowledged_;
  int longest_run_;
  Peers peers_;
  std::map<int, Register> registers_;  // those in use: a thousand signs use a few each
  std::uint64_t frames_ = 0;
  std::uint64_t last_read_back_ = 0;
};

}  // namespace signgate::alpha_industrial
