#include "families/titan/driver.hpp"

#include "device/read_back.hpp"

namespace signgate::titan {
namespace {

constexpr std::size_t timing_digits = 8;
constexpr Duration health_interval = 1s;
constexpr Duration longest_store = 2s;

std::optional<Duration> fastest_poll_of(const config::Device& device) {
  std::optional<Duration> fastest;
  for (const config::Point& point : device.points) {
    if (point.poll) fastest = std::min(*point.poll, fastest.value_or(*point.poll));
  }
  return fastest;
}

}  // namespace

std::optional<int> contact_at(std::string_view address) {
  const auto number =
      lower(address).starts_with("contact") ? read_digits(address.substr(7)) : std::nullopt;
  return number <= 7 ? number : std::nullopt;
}

Driver::Driver(device::Context given)
    : device::OneTextDriver(std::move(given)),
      address_(*context().config.address),
      limits_(configured_limits()),
      panel_(panel_for(context().config.size.value_or(usual_size))),
      format_(options().format),
      budget_(context(), options().stored_writes_per_day),
      contact_poll_(fastest_poll_of(context().config)),
      poll_(device::Chore::check(
          std::min(contact_poll_.value_or(health_interval), health_interval))) {}

Driver::Limits Driver::configured_limits() const {
  return {options().longest_message, !options().tilde};
}

void Driver::set_limits(Limits limits) {
  limits_ = limits;
  panel_ = panel_for({panel_.width, panel_.height});
}

text::Panel Driver::panel_for(config::Size size) const {
  text::Panel panel = panel_of(size, options().colors);
  panel.scroll_step = options().scroll_step.value_or(panel.scroll_step);
  if (limits_.refuses_tilde) panel.charset.lacks = U"~";
  return panel;
}

Step Driver::ask(const Request& request, std::string meaning, Use use) const {
  Step step{{.request = encode(address_, request),
             .meaning = std::move(meaning),
             .broadcast = !can_answer()}};
  if (!can_answer()) return step;
  step.transaction.match = reply_to(address_, request, shape_);
  step.transaction.longest_reply = longest_reply_to(request);
  if (request.code == Code::store || request.code == Code::delete_stored ||
      request.code == Code::write_nvram)
    step.transaction.working_time = longest_store;
  step.take_reply = [this, use = std::move(use)](ByteView reply, TimePoint) {
    return decode_reply(reply).map([&](ByteView data) {
      data.remove_suffix(std::min(shape_.check_characters.value_or(0), data.size()));
      if (use) use(data);
    });
  };
  return step;
}

Step Driver::probe() {
  // The reply repeats the contact's number, which tells it from any earlier one.
  probed_contact_ = (probed_contact_ + 1) % 8;
  const Request request{Code::contacts, probed_contact_};
  Step step = ask(request, fmt::format("read contact {}", probed_contact_));
  step.transaction.match = reply_to(address_, request);  // it may be another sign by now
  step.take_reply = [this](ByteView reply, TimePoint) {
    return decode_reply(reply).map([&](ByteView data) { probe_length_ = data.size(); });
  };
  return step;
}

std::optional<Step> Driver::next(device::Turn& turn) {
  if (can_answer() && !size_known_)
    return turn.urgency == device::Urgency::alarm ? std::optional(read_bounds()) : std::nullopt;
  // What is on the display cannot be read back. A chain of timed messages would start again,
  // though.
  if (turn.urgency == device::Urgency::value && painted() &&
      (painted()->pinned.is_null() || painted()->pinned.value("steady", false)))
    repaint_if_old(turn);
  if (turn.urgency == device::Urgency::value) retry_limits_if_due(turn);
  if (auto step = next_to_paint(turn)) return step;
  if (!can_answer() ||
      turn.urgency != (contact_poll_ ? device::Urgency::poll : device::Urgency::check) ||
      !poll_.is_due(turn))
    return std::nullopt;
  return poll_contacts(turn.now);
}

Step Driver::read_bounds() {
  size_known_ = true;  // if the sign will not say, the usual size has to do
  shape_ = {};
  const Request request{Code::bounds};
  Step step = ask(request, "read the display's bounds");
  step.take_reply = [this, request](ByteView reply, TimePoint) -> Result<> {
    const std::size_t check = check_characters_in(reply, request);
    shape_ = {check, probe_length_ == check + 1};
    if (context().config.size) return {};
    if (const auto size = size_in_bounds(decode_reply(reply).value_or(""))) {
      panel_ = panel_for(*size);
    } else {
      context().report(
          device::needs_verifying("the sign does not give its size, so it is taken for 128x16"));
    }
    return {};
  };
  return step;
}

bool Driver::is_closed(ByteView data, int contact) const {
  const bool reversed = options().contact_order == Options::ContactOrder::reversed;
  return (read_digits(data, 16).value_or(0) >> (reversed ? 7 - contact : contact) & 1) != 0;
}

Step Driver::poll_contacts(TimePoint now) {
  poll_.done(now);
  Step step = ask({Code::contacts, all_contacts}, "read the contacts", [this](ByteView data) {
    const auto& points = context().config.points;
    for (std::size_t index = 0; index < points.size(); ++index) {
      if (points[index].poll)
        context().point_read(
            index, {is_closed(data, *contact_at(points[index].address)) ? "true" : "false"});
    }
  });
  step.on_refusal([this](TimePoint) {
    for (std::size_t index = 0; index < context().config.points.size(); ++index)
      context().point_read(index, logic::Reading::bad());
  });
  step.missed_once = [this] { repaint(); };
  return step;
}

std::deque<Step> Driver::paint(const Sheet& sheet) {
  if (!sheet.pinned.is_null()) {
    const Json& pinned = sheet.pinned;
    return {ask({static_cast<Code>(pinned.value("code", 0)), 0, pinned.value("data", ""),
                 std::exchange(beep_owed_, false)},
                sheet.name)};
  }
  if (text::plain_text(sheet.markup).empty()) return {ask({Code::clear}, "clear the display")};
  const Bytes data = encode_message(panel_, sheet.markup, format_, {options().for_ever});
  Step step = ask({Code::display, 0, data}, "display: " + text::plain_text(sheet.markup));
  if (!can_answer()) return {std::move(step)};
  step.take_reply = [this, size = data.size() - timing_digits,
                     has_tilde = data.find("~~") != Bytes::npos](ByteView reply, TimePoint now) {
    Result<> result = decode_reply(reply).map([](ByteView) {});
    if (!result) size_known_ = false;  // it may have refused the format
    if (result) longest_taken_ = std::max(longest_taken_, size);
    if (result) limits_on_trial_.reset();
    if (!result && !is_locked(reply))
      learn_from_refusal(size, has_tilde, error_in(reply) == too_long_error, now);
    return result;
  };
  return {std::move(step)};
}

void Driver::learn_from_refusal(std::size_t size, bool has_tilde, bool is_too_long, TimePoint now) {
  Limits learnt = limits_;
  if (limits_on_trial_) {
    learnt = *limits_on_trial_;
  } else if (has_tilde && !is_too_long) {
    learnt.refuses_tilde = true;
  } else if (is_too_long || (size > longest_taken_ && size > 60)) {
    learnt.longest = std::max<std::size_t>(size * 7 / 8, 20);
  } else {
    return;
  }
  limits_on_trial_.reset();
  set_limits(learnt);
  if (next_trial_ == never) next_trial_ = now + between_trials_.next();
}

/// Noise can bring a refusal too. The trial is made while the cut text is up, which a second
/// refusal leaves there.
void Driver::retry_limits_if_due(device::Turn& turn) {
  const device::Page* page = painted() ? context().lineup.find(painted()->name) : nullptr;
  if (page == nullptr || !turn.reached(next_trial_)) return;
  const text::Markup words = context().lineup.resolve(*page->markup);
  const text::Markup cut = as_drawn(words);
  const Limits learnt = limits_;
  set_limits(configured_limits());
  if (as_drawn(words) == cut) return set_limits(learnt);
  limits_on_trial_ = learnt;
  next_trial_ = never;
  repaint();
}

text::Markup Driver::as_drawn(const text::Markup& markup) const {
  text::Markup words = markup;
  text::Markup drawn = arranged(panel_, words, format_);
  while (encode_message(panel_, drawn, format_).size() - timing_digits > limits_.longest &&
         text::shorten(words))
    drawn = arranged(panel_, words, format_);
  return drawn;
}

Bytes Driver::message_data(const text::Markup& markup, std::optional<int> format,
                           Timing timing) const {
  if (!format) format = format_;
  if (timing.seconds == 0) timing.seconds = options().for_ever;
  return encode_message(panel_, arranged(panel_, markup, format), format, timing);
}

Driver::Footprint Driver::room_for(const text::Markup& markup) const {
  return {message_data(context().lineup.resolve(markup), format_, {}).size() - timing_digits,
          limits_.longest};
}

std::optional<bus::Transaction> Driver::emergency_broadcast(const text::Markup& words) const {
  const Bytes data = encode_message(panel_, as_drawn(words), format_, {options().for_ever});
  return bus::Transaction{.request = encode(context().config.family->addresses.broadcast.value(),
                                            {Code::display, 0, data}),
                          .meaning = "display on all: " + text::plain_text(words)};
}

void Driver::invalidate() {
  size_known_ = false;
  poll_.make_due();
  repaint();
}

Driver::Demand Driver::demand() const {
  const double polls = contact_poll_ ? 1 / to_seconds(*contact_poll_) : 0;
  return {{polls * (12 + 14), polls}, round_of_values(12 + timing_digits + 12)};
}

Json Driver::memory() const { return {{"stored", stored_}, {"budget", budget_.memory()}}; }

void Driver::recall(const Json& memory, TimePoint now) {
  budget_.recall(memory.value("budget", Json::array()), now);
  stored_ = memory.at("stored").get<std::map<int, Bytes>>();
}

}  // namespace signgate::titan
