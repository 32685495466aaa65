#include "device/command_dispatcher.hpp"

namespace signgate::device {

namespace {

Result<Job> start(const CommandQueue::Entry& entry, Driver& driver, Playlist& playlist,
                  TimePoint now) {
  const Command& command = *entry.command;
  const bool disturbs = command.takes_face || command.kind == Command::Kind::storing ||
                        command.kind == Command::Kind::dangerous;
  if (disturbs && playlist.lineup().has_emergency())
    return fail(ErrorCode::not_allowed, "{} would disturb the emergency that the sign shows",
                command.name);
  return command.start(driver, playlist, entry.request.arguments, now);
}

}  // namespace

CommandDispatcher::CommandDispatcher(const Commands& commands, Driver& driver, Playlist& playlist,
                                     Hooks hooks)
    : commands_(commands),
      driver_(driver),
      playlist_(playlist),
      hooks_(std::move(hooks)),
      queue_({.start = [this](const CommandQueue::Entry& entry,
                              TimePoint now) { return start(entry, driver_, playlist_, now); },
              .apply = [this](CommandQueue::Entry entry,
                              TimePoint now) { apply(std::move(entry), now); },
              .finished = hooks_.finished}),
      verdicts_(hooks_.finished) {}

void CommandDispatcher::submit(Request request, TimePoint now) {
  const auto command = admit(request);
  if (!command) return hooks_.finished(request, Verdict::rejected(command.error()));
  if ((*command)->kind == Command::Kind::query) {
    hooks_.update_lineup(now);
    const auto job = (*command)->start(driver_, playlist_, request.arguments, now);
    return hooks_.finished(request,
                           job ? Verdict{.data = job->data} : Verdict::rejected(job.error()));
  }
  const bool is_emergency =
      request.command == "show" && request.arguments.value("priority", "") == "emergency";
  // Applied later, an earlier `hide` would take it down.
  if (is_emergency) queue_.let_lasting_pass(now);
  const bool at_once = (*command)->kind == Command::Kind::lasting &&
                       ((*command)->is_alarm || is_emergency || !queue_.holds_up_lasting());
  CommandQueue::Entry entry{*command, std::move(request), ++count_};
  if (at_once) {
    apply(std::move(entry), now);
  } else {
    queue_.push(std::move(entry), now);
  }
}

/// Finds the command, and normalises the request's arguments.
Result<const Command*> CommandDispatcher::admit(Request& request) const {
  const config::Device& config = driver_.context().config;
  const auto index = index_named(commands_, request.command);
  if (!index) {
    return fail(ErrorCode::unknown_command, "{} has no command {}; {}", config.model,
                quote(request.command), suggest(request.command, names_in(commands_)));
  }
  const Command& command = commands_[*index];
  if (command.kind == Command::Kind::dangerous && !contains(config.allow, command.name)) {
    return fail(ErrorCode::not_allowed,
                "{0} is refused unless the plant file gives this device 'allow: [{0}]'",
                command.name);
  }
  auto arguments = arguments_for(command, request);
  if (!arguments) return fail(arguments.error());
  request.arguments = std::move(*arguments);
  return &command;
}

void CommandDispatcher::apply(CommandQueue::Entry entry, TimePoint now) {
  hooks_.update_lineup(now);
  const Request& request = entry.request;
  // Nothing says when in a gap it was sent, so its lifetime counts from the start of that.
  auto job = start(entry, driver_, playlist_, request.delayed_since.value_or(now));
  if (!job) return hooks_.finished(request, Verdict::rejected(job.error()));
  if (request.command != "hide")
    std::erase_if(job->ends, [&](const std::string& id) { return playlist_.is_emergency(id); });
  for (const std::string& id : job->ends) playlist_.take_down(id);
  if (!job->page.empty()) job->sets.push_back(job->page);
  note_in_force(entry, *job);
  if (now >= job->until || !job->deferred_reason.empty()) {
    // Though it is not seen, it has ended what it replaces.
    hooks_.applied({true, false});
    verdicts_.replace_by(*job);
    job->data["reason"] = job->deferred_reason;
    return hooks_.finished(request, now < job->until ? Verdict{Status::deferred, job->data}
                                                     : Verdict::rejected(ttl_passed_in_gap()));
  }
  // Whoever asks for a page anew wants to hear that it is there now.
  const bool needs_evidence =
      !job->changes_nothing || (!job->page.empty() && !request.only_if_changed);
  // A text that is held back is checked when it goes up; checking now would delay the text before
  // it.
  hooks_.applied({!job->changes_nothing, needs_evidence && !playlist_.is_held_back(job->page)});
  verdicts_.add(std::move(entry.request), std::move(*job), entry.number, needs_evidence, now);
}

void CommandDispatcher::note_in_force(const CommandQueue::Entry& entry, const Job& job) {
  const bool is_apart =
      entry.command->is_alarm || !entry.request.arguments.value("name", "").empty();
  // A raised message is a thing apart, and so is a named notice. The other commands bear on each
  // other in too many ways.
  std::erase_if(in_force_, [&](const InForce& earlier) {
    return (!is_apart && !earlier.is_apart) || job.touches(earlier.sets);
  });
  if (!entry.request.id.is_null()) in_force_.push_back({entry.request.id, job.sets, is_apart});
  constexpr std::size_t most_in_force = 5000;
  if (in_force_.size() > most_in_force) in_force_.erase(in_force_.begin());
}

bool CommandDispatcher::was_overruled(const Request& repeat) const {
  return is_lasting(commands_, repeat.command) && !queue_.holds(repeat.id) &&
         std::ranges::none_of(in_force_, [&](const InForce& it) { return it.id == repeat.id; });
}

std::optional<Step> CommandDispatcher::next_step(TimePoint now) {
  return queue_.next_step([&](std::uint64_t number) { return !verdicts_.any_before(number); }, now);
}

void CommandDispatcher::flush(const Error& why, TimePoint now) {
  queue_.flush(why, now);
  verdicts_.defer_all(why.message);
}

void CommandDispatcher::advance(TimePoint now) {
  queue_.advance(now);
  verdicts_.advance(now);
}

}  // namespace signgate::device
