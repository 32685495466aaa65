#pragma once

#include <deque>

#include "base/param.hpp"
#include "device/driver.hpp"
#include "device/playlist.hpp"

namespace signgate::device {

/// The key in Job::sets and Job::ends for whatever a family's own command puts on the sign;
/// Driver::release() ends that. No message can have a name that starts so.
inline constexpr std::string_view takeover_id = "cmd/";

/// What a command leaves to be done.
struct Job {
  std::deque<Step> steps;
  std::string page;  // the page that should then be on the sign, if the command names one
  bool unconfirmable = false;
  Json data;
  std::shared_ptr<Json> reports;  // what its steps add to that

  // For lasting commands: keys, such as page ids, for what it sets and ends. It replaces any
  // earlier command that set one of them.
  Words sets;  // besides its page
  Words ends;  // a notice or a manual message among them is taken down
  bool changes_nothing = false;
  TimePoint until = never;      // when its page runs out
  std::string deferred_reason;  // why its page is not to show yet

  /// Whether it sets or ends any of those.
  bool touches(const Words& things) const;

  /// For a step that reads something: what this is given goes into the result.
  std::function<void(const Json&)> reporter();

  static Job of(Step step) { return {.steps = {std::move(step)}}; }
};

/// A command of a device or of the plant, declared once for validation, help, the console and the
/// docs.
template <class Signature>
struct CommandOf {
  enum class Kind {
    one_shot,   // waits for the wire, expires, and is never run late
    storing,    // a one-shot that writes what a later command may call up
    dangerous,  // a one-shot that needs `allow`
    lasting,    // changes what the sign should show: stored, and kept by every repair
    query,      // the gateway answers it at once
  };

  /// Gets arguments that passed `params`. An error rejects the command, and must change nothing.
  using Start = std::function<Signature>;

  std::string name;
  std::string help;
  Kind kind = Kind::one_shot;
  Start start;
  Params params;
  /// A lasting command that is applied at once, even while a storing or dangerous one is queued.
  bool is_alarm = false;
  /// It would take the sign's face for a moment, as any storing or dangerous one may.
  bool takes_face = false;
};

using Command = CommandOf<Result<Job>(Driver&, Playlist&, const Json& arguments, TimePoint now)>;
using Commands = std::vector<Command>;

bool is_lasting(const Commands& commands, std::string_view name);

/// Lets a family's table name its own driver type. Its commands reach the playlist only by `ends`.
template <class FamilyDriver, class Function>
Command::Start with(Function function) {
  return [function](Driver& driver, Playlist& /*playlist*/, const Json& arguments,
                    TimePoint now) -> Result<Job> {
    if constexpr (std::is_invocable_v<Function, FamilyDriver&, const Json&, TimePoint>) {
      return function(static_cast<FamilyDriver&>(driver), arguments, now);
    } else {
      return function(static_cast<FamilyDriver&>(driver), arguments);
    }
  };
}

/// A command on its way, and where its result goes.
struct Request {
  std::string command;
  Json arguments = Json::object();
  Json id;
  std::string group;  // if it was sent to one
  std::string response_topic;
  Bytes correlation;
  std::uint64_t ticket = 0;                // for a caller in this process who waits for the result
  std::optional<TimePoint> delayed_since;  // the broker kept it through a gap that began then
  bool only_if_changed = false;            // it states a level, and may be repeated at any rate
  std::string sender;                      // "mqtt", "sparkplug", "console" or "terminal"
  std::string by;                          // the person, if anything is known of one

  /// Equal for the same command with the same arguments.
  std::size_t digest() const { return std::hash<std::string>()(command + dump(arguments)); }
};

enum class Status { confirmed, sent, deferred, failed, rejected };

struct Verdict {
  Status status = Status::confirmed;
  Json data;
  std::optional<Error> error;

  static Verdict rejected(Error error) { return {Status::rejected, {}, std::move(error)}; }
  static Verdict failed(Error error) { return {Status::failed, {}, std::move(error)}; }
};

/// Is told the one verdict of each command.
using Finished = std::function<void(const Request&, const Verdict&)>;

/// For what must never run late.
Error sent_during_gap();
Error ttl_passed_in_gap();
/// For a command or a write whose value is not good.
Error marked_bad();

/// Normalised. Only a lasting command may have waited through a gap.
template <class Signature>
Result<Json> arguments_for(const CommandOf<Signature>& command, const Request& request) {
  const auto arguments = read_arguments(command.params, request.arguments);
  const bool is_late = request.delayed_since && command.kind != CommandOf<Signature>::Kind::lasting;
  return arguments && is_late ? fail(sent_during_gap()) : arguments;
}

std::string_view name_of(Status status);
Json to_json(const Request& request, const Verdict& verdict);
Json to_json(const Command& command);

}  // namespace signgate::device
