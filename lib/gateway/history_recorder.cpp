#include "gateway/history_recorder.hpp"

#include "text/unicode.hpp"

namespace signgate::gateway {

void HistoryRecorder::add(store::Event event) {
  constexpr std::size_t longest = 300;
  event.at = wall_clock_();
  for (std::string* words : {&event.device, &event.text, &event.detail, &event.zone})
    *words = text::clipped(*words, longest);
  tell_(event);
}

void HistoryRecorder::note(std::string event, std::string detail) {
  add({.event = std::move(event), .detail = std::move(detail)});
}

void HistoryRecorder::note_upload(std::string table, std::string detail, std::string by) {
  add({.event = "table",
       .name = std::move(table),
       .detail = std::move(detail),
       .by = std::move(by)});
}

void HistoryRecorder::note(const logic::AlarmEvent& event, TimePoint now) {
  store::Event line{.event = std::string(name_of(event.kind)),
                    .name = event.id,
                    .detail = std::string(event.cause),
                    .by = std::string(event.by)};
  if (const logic::Alarm* alarm = event.alarm) {
    line.text = alarm->facts.text;
    line.zone = join(alarm->zones, " ");
    line.priority = name_of(alarm->priority);
    if (event.kind != logic::AlarmEvent::Kind::raised)
      line.seconds = static_cast<double>((now - alarm->since) / 1ms) / 1000;
  }
  add(std::move(line));
}

void HistoryRecorder::note(const device::Device& device, const device::FaceChange& change) {
  add({.event = change.is_shown ? "shown" : "removed",
       .name = change.id,
       .device = device.name(),
       .text = change.text,
       .priority = std::string(name_of(change.priority)),
       .detail = std::string(name_of(change.evidence))});
}

void HistoryRecorder::note(const device::Device& device, const device::DueChange& change,
                           TimePoint now) {
  using Kind = device::DueChange::Kind;
  if (!change.is_emergency && !dues_.try_take(now)) {
    if (lost_dues_.try_take(now)) note(store::due_events::lost);
    return;
  }
  add({.event = change.kind == Kind::ended     ? store::due_events::ended
                : change.kind == Kind::renewed ? store::due_events::renewed
                                               : store::due_events::begun,
       .name = change.id,
       .device = device.name(),
       .priority = change.is_emergency ? "emergency" : ""});
}

void HistoryRecorder::note_retired(const device::Device& device) {
  if (!device.lineup().is_routine())
    add({.event = store::due_events::retired, .device = device.name()});
}

void HistoryRecorder::note_availability(const device::Device& device) {
  const bool was_offline = offline_.contains(device.name());
  const bool can_answer = device.driver().can_answer();
  if (device.availability() == device::Availability::offline) {
    offline_.insert(device.name());
    if (!was_offline) add({.event = "offline", .device = device.name()});
  } else if (was_offline &&
             (device.availability() == device::Availability::online || !can_answer)) {
    offline_.erase(device.name());
    add({.event = "online",
         .device = device.name(),
         .detail = can_answer ? "" : "its bus is up; it cannot answer"});
  }
}

void HistoryRecorder::keep_only(const std::function<bool(const std::string&)>& exists) {
  for (const std::string& name : std::set(offline_)) {
    if (exists(name)) continue;
    offline_.erase(name);
    add({.event = "retired", .device = name});
  }
}

void HistoryRecorder::note_result(const std::string& target, const device::Request& request,
                                  const device::Verdict& verdict, TimePoint now) {
  // One that states a level may be repeated at any rate. What it changes is seen on the sign.
  if (request.only_if_changed && !verdict.error) return;
  if (!commands_.try_take(now)) {
    ++commands_left_out_;
    return;
  }
  if (commands_left_out_ > 0)
    note("lost", fmt::format("{} commands of a flood are left out", commands_left_out_));
  commands_left_out_ = 0;
  const Json& arguments = request.arguments;
  const bool is_notice = request.command == "show" && !verdict.error;
  add({.event = is_notice ? "notice" : "command",
       .name = is_notice && !arguments.value("name", "").empty() ? arguments.value("name", "")
                                                                 : escaped(request.command),
       .device = target,
       .text = is_notice ? text_of(arguments.value("text", arguments.value("markup", Json(""))))
               : arguments.empty() ? ""
                                   : dump(arguments),
       .detail = std::string(name_of(verdict.status)) +
                 (verdict.error ? ": " + verdict.error->message : ""),
       .by = request.by});
}

}  // namespace signgate::gateway
