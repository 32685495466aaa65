#include "runtime/mqtt_bridge.hpp"

namespace signgate::runtime {

namespace {

mqtt::Subscriber::Past past_of(const state::SessionRecord& record, const gateway::Plant& plant) {
  const TimePoint away_since = record.away_since.value_or(plant.keeper().last_written());
  return {record.filters, plant.clock().is_of_unknown_age(away_since) ? long_ago : away_since,
          !record.complete, record.readers};
}

/// Those whose messages can run a command, write a point or acknowledge an alarm.
Words acting_filters(gateway::Plant& plant) {
  const config::Mqtt& settings = plant.config().mqtt;
  Words filters{settings.command_filter()};
  for (const device::Device* device : plant.devices()) {
    for (const config::Binding& binding : device->config().bindings)
      filters.push_back(binding.source.topic);
    for (const config::Point& point : device->config().points) {
      filters.push_back(point.source.topic);
      filters.push_back(fmt::format("{}/+/set/{}", settings.prefix, point.name));
    }
  }
  for (const auto& [id, input] : plant.logic().inputs()) {
    if (!input.buttons.empty()) filters.push_back(id.name);
  }
  std::erase(filters, "");
  return filters;
}

bool wants_wildcard_trial(gateway::Plant& plant) {
  // Such a broker has no room for the trial's filter, and its policy does not list it.
  if (plant.config().mqtt.max_subscriptions) return false;
  return std::ranges::any_of(plant.logic().inputs(),
                             [](const auto& entry) { return entry.second.source->is_wildcard(); });
}

}  // namespace

MqttBridge::MqttBridge(gateway::Plant& plant, mqtt::Connection& connection,
                       sparkplug::MalformedCounter& malformed)
    : plant_(plant),
      connection_(connection),
      record_(state::SessionRecord::read(plant.keeper())),
      subscriber_(connection, past_of(record_, plant), plant.clock().run_id()),
      router_(plant),
      publisher_(plant, connection),
      tap_(plant, connection),
      home_assistant_(plant, connection),
      displays_(plant, connection),
      topic_outputs_(plant, connection),
      point_outputs_(plant),
      sharing_(plant, connection),
      sources_(plant, connection, malformed),
      began_complete_(record_.complete) {
  // In this order: the bridge needs the filters of those before it, and the rest need the
  // connection.
  for (Listener* listener : std::initializer_list<Listener*>{
           &router_, &sources_, &sharing_, &displays_, this, &topic_outputs_, &point_outputs_,
           &publisher_, &tap_, &home_assistant_})
    plant_.add_listener(*listener);
}

void MqttBridge::plant_changed() {
  const config::Mqtt& settings = plant_.config().mqtt;
  const TimePoint now = plant_.now();
  // A crash may have come between acknowledging a message and storing it.
  if (!settings_) plant_.logic().note_gap(!record_.complete);
  if (!settings_ && record_.complete) {
    record();
    first_record_ = Wait{plant_.keeper().ticket_of_notes(), now + 1s};
  }
  if (!settings_ || settings.session != settings_->session ||
      settings.prefix != settings_->prefix ||
      settings.persistent_session != settings_->persistent_session) {
    settings_ = settings;
    reopening_ = subscriber_.phase() != mqtt::Subscriber::Phase::away;
    displays_.connection_lost();
    plant_.set_broker_connected(false, now);
    if (!first_record_) open();
  }
  connection_.forget_denials();
  std::vector<mqtt::Subscription> others = sharing_.subscriptions();
  for (const Words& filters : {sources_.filters(),
                               {tap_.request_topic()},
                               home_assistant_.filters(),
                               displays_.filters()}) {
    for (const std::string& filter : filters) others.push_back({filter, 0});
  }
  subscriber_.want({router_.follow_plant(others, marker_topic()), marker_topic(),
                    acting_filters(plant_), wants_wildcard_trial(plant_)},
                   now);
  if (!record_.wildcards_replay) plant_.logic().doubt_wildcards(true);
  record();
}

void MqttBridge::clock_was_set(const ClockSetting& setting) {
  subscriber_.clock_was_set(setting);
  record();
}

void MqttBridge::open() {
  const config::Mqtt& settings = settings_.value();
  connection_.open({.access = settings.session,
                    .will = mqtt::Will{publishing::status_message(settings.prefix, false)},
                    .persistent = settings.persistent_session,
                    .last_broker = record_.broker});
}

void MqttBridge::take_input(Slice& slice) {
  if (sources_.is_full()) return;
  if (events_.empty()) {
    if (connection_.inbox().is_empty() || !intake_limit_.try_take(slice.now())) return;
    events_ = connection_.inbox().take();
  }
  do {
    handle(events_.front(), slice.now());
    events_.pop_front();
    follow_subscriber(slice.now());
  } while (!slice.is_over() && !events_.empty() && !sources_.is_full());
}

void MqttBridge::advance(TimePoint now) {
  if (first_record_ &&
      (plant_.keeper().is_done(first_record_->ticket) || now >= first_record_->until)) {
    first_record_.reset();
    open();
  }
  // As with a port: what has come is read before a deadline is judged.
  const bool is_overdue = now >= subscriber_.due() && now - subscriber_.due() > 1s;
  if (is_overdue || !has_events()) subscriber_.advance(now);
  follow_subscriber(now);
  const std::uint64_t dropped = connection_.dropped();
  if (dropped > dropped_reported_)
    plant_.log().warn("mqtt", fmt::format("overloaded: {} messages dropped so far", dropped));
  dropped_reported_ = dropped;
}

TimePoint MqttBridge::due() const {
  if (!events_.empty()) return long_ago;
  if (first_record_) return first_record_->until;
  return connection_.inbox().is_empty() ? subscriber_.due() : intake_limit_.allowed_at();
}

void MqttBridge::handle(const mqtt::Event& event, TimePoint now) {
  switch (event.kind) {
    case mqtt::Event::Kind::message: return receive(event.message, now);
    case mqtt::Event::Kind::connected:
      if (event.info.limits != info_.limits) {
        for (const std::string& loss : event.info.limits.losses()) plant_.log().warn("mqtt", loss);
      }
      info_ = event.info;
      is_same_broker_ = record_.broker == info_.broker;
      record_.broker = info_.broker;
      subscriber_.connected(info_, now);
      is_session_unsettled_ = true;
      return record();
    case mqtt::Event::Kind::subscribed: subscriber_.subscribed(now); return record();
    case mqtt::Event::Kind::trouble:
      plant_.log().error("mqtt", event.text);
      if (event.message.topic.empty()) return;
      subscriber_.denied(event.message.topic);
      return router_.denied(event.message.topic, event.text);
    case mqtt::Event::Kind::lost: return lost(event.text, now);
    case mqtt::Event::Kind::closed: closed_ = true; return record();
  }
}

void MqttBridge::receive(const mqtt::Message& message, TimePoint now) {
  const auto delivery = subscriber_.classify(message, now);
  if (const auto stray = subscriber_.take_stray()) {
    plant_.log().error("subscriptions", stray->text);
    if (!stray->filter.empty()) router_.denied(stray->filter, stray->text);
  }
  if (!delivery) return;
  ++received_;
  if (message.topic.ends_with("/watch") && message.topic == tap_.request_topic())
    tap_.request(message, now);
  home_assistant_.receive(message);
  displays_.receive(message, now);
  sharing_.receive(message, *delivery, now);
  sources_.receive(message, sparkplug::Via::own);
  router_.receive(message, *delivery, now);
}

void MqttBridge::lost(const std::string& why, TimePoint now) {
  if (!why.empty() && !contains(complaints_, why) && complaints_.size() < 64) {
    complaints_.push_back(why);
    plant_.log().error("mqtt", why);
  }
  reopening_ = false;
  plant_.stop_waiting_for_broker();
  if (subscriber_.phase() == mqtt::Subscriber::Phase::away) return;
  // Paho takes up to two and a half times the keep-alive to notice a dead link.
  subscriber_.lost(why.empty() ? now : now - settings_.value().session.keep_alive * 5 / 2);
  plant_.logic().note_gap(false);
  displays_.connection_lost();
  sources_.connection_lost(sparkplug::Via::own);
  plant_.set_broker_connected(false, now);
  record();
}

void MqttBridge::report_stranger() {
  const std::string& client_id = settings_.value().session.client_id;
  if (has_caught_up_) {
    plant_.log().error(
        "session",
        fmt::format("another gateway has the same id, and takes over the session of client {}; "
                    "each misses the other's messages, so give each its own gateway.id",
                    quote(client_id)));
  } else if (began_complete_) {
    plant_.log().warn("session",
                      "the stored state is older than the broker's session, which a run that could "
                      "not store, or another gateway with the same id, has read since");
  }
}

void MqttBridge::follow_session() {
  if (is_session_unsettled_ && subscriber_.is_session_gone()) plant_.logic().note_gap(true);
  if (subscriber_.is_session_gone() || subscriber_.is_session_kept()) is_session_unsettled_ = false;
  const bool has_session_failed = subscriber_.take_session_failed();
  if (has_session_failed) {
    plant_.log().warn("mqtt", "the broker may not have kept all that was published during the gap");
    plant_.logic().note_gap(true);
  }
  const bool has_redelivered = subscriber_.take_redelivered();
  if (has_redelivered) {
    plant_.log().warn("mqtt", "the broker has sent messages late, and perhaps out of order");
    plant_.logic().note_gap(true);
  }
}

void MqttBridge::follow_trial() {
  const std::optional<bool> replays = subscriber_.take_trial_result();
  if (!replays) return;
  if (!*replays) {
    plant_.log().warn("mqtt",
                      "the broker replays no retained message for a wildcard, so the alarm tables "
                      "and conditions on one stay unverified; name each topic in full");
  }
  if (*replays == record_.wildcards_replay) return;
  record_.wildcards_replay = *replays;
  plant_.logic().doubt_wildcards(!*replays);
  record();
}

/// The gateway says `online` only once it has caught up, so that nothing sent after that is taken
/// for old.
void MqttBridge::follow_subscriber(TimePoint now) {
  // Only once the backlog is in, as what was taken may have been newer than any of that.
  const bool is_in_backlog = subscriber_.phase() == mqtt::Subscriber::Phase::backlog;
  const bool has_met_stranger = !is_in_backlog && subscriber_.readership().take_stranger();
  if (has_met_stranger) {
    if (is_same_broker_) report_stranger();
    if (subscriber_.is_session_kept()) plant_.logic().note_gap(true);
  }
  follow_session();
  follow_trial();
  const bool has_missed_marker = subscriber_.take_marker_missed();
  if (has_missed_marker) {
    plant_.log().warn("mqtt", fmt::format("nothing comes back on {}, so the end of a gap has to be "
                                          "guessed; let the gateway read and write that topic",
                                          marker_topic()));
  }
  if (!subscriber_.is_listening() || plant_.is_broker_connected() || reopening_ || closing_) return;
  complaints_.clear();
  has_caught_up_ = true;
  plant_.log().info(
      "mqtt", fmt::format("connected to {}{}", info_.text(),
                          subscriber_.is_session_kept() ? ", which has kept the session" : ""));
  plant_.set_broker_connected(true, now);
  home_assistant_.connected();
  sharing_.connected();
  topic_outputs_.connected();
  publisher_.connected();
  record();
}

void MqttBridge::record() {
  using enum mqtt::Subscriber::Phase;
  const bool in_gap = subscriber_.phase() == away || subscriber_.phase() == backlog;
  record_.filters = subscriber_.held();
  record_.readers = subscriber_.readership().runs();
  record_.away_since = in_gap ? std::optional(subscriber_.away_since()) : std::nullopt;
  record_.complete = closed_ && !subscriber_.may_hold_replays();
  record_.write(plant_.keeper());
}

void MqttBridge::close() {
  closing_ = true;
  if (first_record_) {
    first_record_.reset();
    closed_ = true;
    return record();
  }
  if (plant_.is_broker_connected()) publisher_.stopping();
  connection_.close();
}

}  // namespace signgate::runtime
