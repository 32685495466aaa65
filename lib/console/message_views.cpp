#include "console/views.hpp"
#include "console/why.hpp"
#include "device/state_report.hpp"

namespace signgate::console {

namespace {

class MessageList {
 public:
  MessageList(const gateway::Plant& plant, const device::Device& sign, TimePoint now)
      : plant_(plant),
        sign_(sign),
        why_(plant, sign.config().variables, now),
        showing_(names_in(device::visible_pages(sign))),
        now_(now) {}

  Json build() {
    for (std::size_t index = 0; index < sign_.config().messages.size(); ++index) add_message(index);
    for (const auto& [id, entry] : sign_.playlist().notices().entries()) add_notice(entry);
    add_alarms();
    for (std::size_t index = 0; index < sign_.config().alarm_messages.size(); ++index)
      add_each(index);
    for (const std::string& name : showing_) {
      if (find(name) != nullptr) continue;
      list_.push_back({{"name", name},
                       {"priority", ""},
                       {"state", "showing"},
                       {"text", nullptr},
                       {"reason", name == "background" ? "no message is active"
                                                       : "from a command, or found on the sign"}});
    }
    return std::move(list_);
  }

 private:
  enum class State { inactive, waiting, showing };

  Json* find(const std::string& name) {
    const auto found =
        std::ranges::find_if(list_, [&](const Json& it) { return it["name"] == name; });
    return found != list_.end() ? &*found : nullptr;
  }

  State state_of(const std::string& page, bool is_active) const {
    if (!is_active) return State::inactive;
    return contains(showing_, page) ? State::showing : State::waiting;
  }

  std::string why_waiting(config::Priority priority) const {
    if (sign_.availability() == device::Availability::offline) return "; the sign is offline";
    if (priority < sign_.lineup().top_priority())
      return "; behind " + sign_.lineup().pages().front().id;
    return showing_.empty() ? "; on its way" : "; waits for " + showing_.front();
  }

  Json& add(const std::string& name, config::Priority priority, const text::Markup* markup,
            State state, const std::string& reason) {
    constexpr std::array state_names{"inactive", "waiting", "showing"};
    list_.push_back(
        {{"name", name},
         {"priority", name_of(priority)},
         {"state", entry_for(state_names, state)},
         {"reason", reason + (state == State::waiting ? why_waiting(priority) : "")},
         {"text",
          markup != nullptr ? Json(text::plain_text(sign_.lineup().resolve(*markup))) : Json()}});
    return list_.back();
  }

  void add_message(std::size_t index) {
    constexpr std::size_t most_named = 5;
    const config::Message& entry = sign_.config().messages[index];
    const bool is_active = sign_.playlist().is_active(index);
    Json& row = add(entry.name, entry.priority, entry.markup ? &*entry.markup : nullptr,
                    state_of(entry.name, is_active),
                    config::describe(entry.when, sign_.config().variables));
    const logic::Condition* condition = sign_.playlist().condition_of(index);
    if (condition == nullptr) {
      if (entry.when.kind != config::Condition::Kind::always)
        row["why"] = Why::of_word(entry.when, is_active);
      return;
    }
    row["unverified"] = !condition->is_verified();
    if (has_wildcard(entry.when.source.topic)) row["true_on"] = condition->topics(most_named);
    row["why"] = why_.of_condition(entry.when, *condition);
  }

  void add_notice(const device::NoticeBoard::Entry& entry) {
    const device::Notice& notice = entry.notice;
    std::string reason = "from the show command";
    if (!entry.is_in_time) {
      reason += "; " + sign_.playlist().notices().why_waiting(notice);
    } else if (notice.runs_out != never) {
      reason += fmt::format(", for {} s more", (notice.runs_out - now_) / 1s);
    } else if (notice.until) {
      reason += ", until " + format_iso_time(*notice.until);
    }
    add(notice.id, notice.priority, entry.page.markup.get(), state_of(notice.id, entry.is_in_time),
        reason);
  }

  void add_alarms() {
    std::vector<device::Page> pages = sign_.lineup().pages();
    for (const device::Page& page : sign_.playlist().active_pages()) {
      if (sign_.lineup().find(page.id) == nullptr) pages.push_back(page);
    }
    for (const device::Page& page : pages) {
      if (page.kind == device::Page::Kind::alarm)
        add(page.id, page.priority, page.markup.get(), state_of(page.id, true),
            page.is_of_list() ? "from a list" : "from an alarm table");
    }
  }

  bool is_page_of(const config::AlarmMessage& message, const std::string& page) const {
    if (page.starts_with(message.name + "#") || page.ends_with("#" + message.name)) return true;
    const logic::Alarm* alarm = message.repeats_table ? nullptr : plant_.alarms().find(page);
    return alarm != nullptr && contains(message.tables, alarm->facts.table);
  }

  void add_each(std::size_t index) {
    const config::AlarmMessage& message = sign_.config().alarm_messages[index];
    const device::AlarmMessages& messages = sign_.playlist().each_messages();
    Why::OfEach each = why_.of_each(message, messages.condition_of(index), messages.list_of(index));
    // One that joins its items, or says that it has none, is a page itself.
    Json* row = find(message.name);
    if (row == nullptr) {
      State state = each.part["truth"] == true ? State::waiting : State::inactive;
      if (std::ranges::any_of(showing_,
                              [&](const std::string& it) { return is_page_of(message, it); }))
        state = State::showing;
      row = &add(message.name, each.priority, nullptr, state,
                 message.list ? "each item of " + message.list->source.text()
                              : "each alarm of " + join(message.tables));
    }
    (*row)["why"] = std::move(each.part);
  }

  const gateway::Plant& plant_;
  const device::Device& sign_;
  Why why_;
  Words showing_;
  TimePoint now_;
  Json list_ = Json::array();
};

}  // namespace

Json messages_view(const gateway::Plant& plant, const device::Device& device, TimePoint now) {
  return MessageList(plant, device, now).build();
}

}  // namespace signgate::console
