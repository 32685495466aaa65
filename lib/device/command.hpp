#pragma once

#include <deque>

#include "base/param.hpp"
#include "device/driver.hpp"

namespace signgate::device {

/// What a command leaves to be done.
struct Job {
  std::deque<Step> steps;
  std::string page;  // the page that should then be on the sign, if the command names one
  bool unconfirmable = false;
  Json data;

  static Job of(Step step) {
    Job job;
    job.steps.push_back(std::move(step));
    return job;
  }
};

/// A command, declared once for validation, help, the console and the docs.
struct Command {
  enum class Kind {
    one_shot,   // waits for the wire, expires, and is never run late
    lasting,    // changes what the sign should show: stored, and kept by every repair
    dangerous,  // a one-shot that needs `allow`
  };

  /// Gets arguments that passed `params`. An error rejects the command, and must change nothing.
  using Start = std::function<Result<Job>(Driver& driver, const Json& arguments, TimePoint now)>;

  std::string name;
  std::string help;
  Kind kind = Kind::one_shot;
  Params params;
  Start start;
};

using Commands = std::vector<Command>;

/// Lets a family's table name its own driver type.
template <class FamilyDriver, class Function>
Command::Start with(Function function) {
  return [function](Driver& driver, const Json& arguments, TimePoint now) -> Result<Job> {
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
  std::uint64_t ticket = 0;  // for a caller in this process who waits for the result
};

enum class Status { confirmed, sent, deferred, failed, rejected };

struct Verdict {
  Status status = Status::confirmed;
  Json data;
  std::optional<Error> error;

  static Verdict rejected(Error error) { return {Status::rejected, {}, std::move(error)}; }
  static Verdict failed(Error error) { return {Status::failed, {}, std::move(error)}; }
};

std::string_view name_of(Status status);
Json to_json(const Request& request, const Verdict& verdict);
Json to_json(const Command& command);

}  // namespace signgate::device
