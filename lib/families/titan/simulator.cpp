#include "families/titan/simulator.hpp"

#include "base/scalar.hpp"
#include "families/titan/formats.hpp"
#include "families/titan/options.hpp"
#include "text/panel.hpp"

namespace signgate::titan {
namespace {

/// The manual's table, apart from the driver's. A lower panel has as many lines as fit, if that
/// leaves out none but small ones.
std::vector<int> heights_in(int format, int panel_height) {
  const std::array<std::vector<int>, 8> formats{
      {{7, 7, 7, 7}, {15, 7, 7}, {7, 15, 7}, {23, 7}, {7, 23}, {7, 7, 15}, {15, 15}, {30}}};
  std::vector<int> heights;
  int room = std::max(panel_height, 8);
  for (const int height : formats.at(format - 1)) {
    room -= height + 1;
    if (room < 0 && height > 7) return {};
    if (room >= 0) heights.push_back(height);
  }
  return heights;
}

constexpr int slot_count = 60;
constexpr int unsupported_command = 0x4000;
constexpr int unsupported_sub_command = 0x4002;
constexpr int invalid_slot = 0x5001;
constexpr int invalid_parameter = 0x9000;
constexpr int invalid_line = 0x9001;
constexpr int invalid_mode = 0x9003;
constexpr int invalid_justification = 0x9004;
constexpr int message_too_long = 0x9005;

constexpr auto all_quirks = std::to_array<std::string_view>(
    {"check_characters", "one_check_character", "one_digit_contacts", "replies_as_f9",
     "sample_command_codes", "slow_store", "slow_reboot", "time_zero_shows_briefly",
     "next_zero_is_a_slot", "refuses_double_tilde", "draws_double_tilde", "wider_characters",
     "bounds_are_last_pixel", "no_bounds", "contacts_reversed", "other_error_codes",
     "stored_without_timing"});

int digits_at(ByteView data, std::size_t at, std::size_t count = 2) {
  return at + count <= data.size() ? read_digits(data.substr(at, count), 16).value_or(-1) : -1;
}

}  // namespace

/// Reads one line, up to and with its "~n". Returns an error code, or 0.
int Simulator::take_line(ByteView& rest, text::Style& style, text::Line& line) const {
  if (rest.size() < 2 || rest[0] < '0' || rest[0] > '2') return invalid_justification;
  if (rest[1] < '0' || rest[1] > '2') return invalid_mode;
  line = {.align = static_cast<text::Align>(rest[0] - '0'),
          .scroll = rest[1] != '1',
          .rightwards = rest[1] == '2'};
  for (rest.remove_prefix(2); !rest.empty() && !rest.starts_with("~n");) {
    const ByteView code = rest.substr(0, rest.starts_with("~~") ? 2 : rest[0] == '~' ? 3 : 1);
    rest.remove_prefix(code.size());
    if (code == "~c0" || code == "~c1" || code == "~c2") {
      style.color = static_cast<text::Color>(code[2] - '0');
    } else if (code == "~f0" || code == "~f1") {
      style.flash = code[2] == '1';
    } else if (code == "~~" && !has("refuses_double_tilde")) {
      line.append(has("draws_double_tilde") ? "~~" : "~", style);
    } else if (code == "~s0" || (code[0] >= ' ' && code[0] < '~')) {
      line.append(code == "~s0" ? "\u2009" : code, style);
    } else {
      return invalid_parameter;
    }
  }
  rest.remove_prefix(std::min<std::size_t>(2, rest.size()));
  return 0;
}

Simulator::Simulator(const config::Device& device)
    : device::Simulator(all_quirks),
      panel_(panel_of(device.size.value_or(usual_size), options_of(device).colors)),
      address_(std::max(device.address.value_or(1), 1)) {
  const Bytes line = fmt::format("07{:02X}020300", address_);
  settings_ = nvram_ = {line, line};
}

void Simulator::power_cycle(TimePoint /*now*/) {
  frame_.clear();
  showing_.reset();
  settings_ = nvram_;
  address_ = digits_at(settings_.rs485, 2);
}

Result<> Simulator::set(std::string_view name, std::string_view value) {
  const bool on = read_bool(value).value_or(false);
  if (name.size() == 8 && name.starts_with("contact") && name[7] >= '0' && name[7] <= '7') {
    const int bit = 1 << (name[7] - '0');
    contacts_ = on ? contacts_ | bit : contacts_ & ~bit;
  } else if (name == "locked") {
    locked_ = on;
  } else if (name == "longest_message") {
    longest_ = read_digits(value).value_or(0);
  } else {
    return device::Simulator::set(name, value);
  }
  return {};
}

Bytes Simulator::receive(char byte, TimePoint now) {
  if (now < deaf_until_) return {};
  if (byte == '\002' || frame_.size() > 4096) frame_.clear();
  if (!frame_.empty() || byte == '\002') frame_ += byte;
  if (byte != '\003' || frame_.empty()) return {};

  const Bytes frame = std::exchange(frame_, {});
  const auto header = frame.size() >= 12 ? from_hex(frame.substr(1, 10)) : std::nullopt;
  if (!header || byte_at(*header, 0) != 0xF9 || frame.find('\0') != Bytes::npos)
    return object("bad frame " + quote(frame));
  const int address = byte_at(*header, 1);
  const int flags = byte_at(*header, 4);
  if (address != address_ && address != 0) return {};
  if (address == 0 && (flags & 1) != 0) return object("a broadcast must not ask for a reply");

  const Answer answer = locked_ ? ""
                                : execute(byte_at(*header, 2), byte_at(*header, 3),
                                          ByteView(frame).substr(11, frame.size() - 12), now);
  if (!answer && answer.error() != invalid_slot)
    object(fmt::format("error {:04X} for {}", answer.error(), quote(frame)));
  beeps_ += flags >> 1 & 1;
  is_storing_ = contains(std::array{0x9A, 0x65, 0x49}, byte_at(*header, 2));
  return (flags & 1) == 0 ? "" : reply_to(frame, answer);
}

Bytes Simulator::reply_to(ByteView frame, const Answer& answer) const {
  const std::map<int, int> samples{
      {0x04, 0x03}, {0x30, 0x03}, {0x60, 0x03}, {0x99, 0x61}, {0x9A, 0x99}};
  int command = digits_at(frame, 5);
  if (has("sample_command_codes") && samples.contains(command)) command = samples.at(command);
  const Bytes data = answer ? *answer
                            : fmt::format("{:04X}", has("other_error_codes") ? answer.error() ^ 1
                                                                             : answer.error());
  return fmt::format("\002{}{}{:02X}{}{:02X}{}{}\003", has("replies_as_f9") ? "F9" : "FD",
                     frame.substr(3, 2), command, frame.substr(7, 2),
                     locked_  ? 0x80
                     : answer ? 0
                              : 1,
                     data,
                     has("check_characters")      ? "00"
                     : has("one_check_character") ? "7"
                                                  : "");
}

Simulator::Answer Simulator::execute(int command, int sub, ByteView data, TimePoint now) {
  if (command >= 0x42 && sub != 0) return tl::unexpected(unsupported_sub_command);
  if (command >= 0x60) return handle_message(command, data, now);
  if (command >= 0x42) return handle_settings(command, data, now);
  return data.empty() ? report(command, sub) : tl::unexpected(invalid_parameter);
}

Simulator::Answer Simulator::report(int command, int sub) const {
  const int less = has("bounds_are_last_pixel") ? 1 : 0;
  const Bytes bounds = fmt::format("{:04X}{:04X}", panel_.width - less, panel_.height - less);
  int all = 0;
  for (int contact = 0; contact < 8; ++contact)
    all |= (contacts_ >> contact & 1) << (has("contacts_reversed") ? 7 - contact : contact);
  if (command == 0x01 && (sub == 0x10 || sub < 8))
    return fmt::format("{:0{}X}", sub == 0x10 ? all : contacts_ >> sub & 1,
                       has("one_digit_contacts") ? 1 : 2);
  if (command == 0x02 && sub <= 2 && !has("no_bounds"))
    return sub == 0 ? bounds : bounds.substr(4 * (sub - 1), 4);
  if (sub != 0) return tl::unexpected(unsupported_sub_command);
  switch (command) {
    case 0x03:
      return fmt::format("{:02X}", (panel_.width / 32 - 1) | (panel_.height / 8 - 1) << 3 |
                                       (panel_.colors ? 0 : 0x40));
    case 0x04: return fmt::format("010000{:02X}", slot_count);
    case 0x30: return "Titan Message Display, HW:SIM, FW:SIM";
    case 0x31: return "01";
    default: return tl::unexpected(unsupported_command);
  }
}

Simulator::Answer Simulator::handle_settings(int command, ByteView data, TimePoint now) {
  const bool writes = command == 0x43 || command == 0x45;
  if (writes ? data.size() != 10 || !from_hex(data) || digits_at(data, 0) > 7 : !data.empty())
    return tl::unexpected(invalid_parameter);
  switch (command) {
    case 0x42: return settings_.rs485;
    case 0x44: return settings_.rs232;
    case 0x43: settings_.rs485 = data; break;
    case 0x45: settings_.rs232 = data; break;
    case 0x48: settings_ = nvram_; break;
    case 0x49:
      nvram_ = settings_;
      ++stored_writes_;
      break;
    case 0x4A:
      power_cycle(now);
      if (has("slow_reboot")) deaf_until_ = now + 8s;
      break;
    case 0x4B: settings_ = {"0701020300", "0701020300"}; break;
    default: return tl::unexpected(unsupported_command);
  }
  return "";
}

Simulator::Answer Simulator::handle_message(int command, ByteView data, TimePoint now) {
  const auto show = [&](std::optional<Message> message) {
    showing_ = std::move(message);
    shown_at_ = now;
    ++paints_;
    return Bytes();
  };
  if (command == 0x60) return show(std::nullopt);
  if (command == 0x99) return parse(data).map(show);
  if (command != 0x65 && (command < 0x9A || command > 0x9C))
    return tl::unexpected(unsupported_command);
  const int slot = digits_at(data, 0);
  if (slot < (command == 0x9A ? 0 : 1) || slot > slot_count ||
      (command >= 0x9B && !store_.contains(slot)))
    return tl::unexpected(invalid_slot);
  if (command == 0x9B) return store_[slot].data.substr(has("stored_without_timing") ? 8 : 0);
  if (command == 0x9C) return show(store_[slot]);
  ++stored_writes_;
  if (command == 0x9A)
    return parse(data.substr(2)).map([&](Message message) {
      store_[slot] = std::move(message);
      return Bytes();
    });
  store_.erase(slot);
  return "";
}

tl::expected<Simulator::Message, int> Simulator::parse(ByteView data) const {
  Message message{
      Bytes(data), {.position = text::Position::top}, digits_at(data, 2, 4), digits_at(data, 6)};
  const int format = digits_at(data, 0) - 0x7F;
  if (message.seconds < 0 || message.next < 0) return tl::unexpected(invalid_parameter);
  if (format == -0x7F) return message;  // disabled
  if (data.size() - 8 > longest_) return tl::unexpected(message_too_long);
  const std::vector<int> heights =
      format >= 1 && format <= 8 ? heights_in(format, panel_.height) : std::vector<int>{};
  text::Style style;
  for (ByteView rest = data.substr(8); !rest.empty() || heights.empty();) {
    if (message.markup.lines.size() == heights.size()) return tl::unexpected(invalid_line);
    if (const int error = take_line(rest, style, message.markup.lines.emplace_back()))
      return tl::unexpected(error);
    set_height(message.markup.lines.back(), heights[message.markup.lines.size() - 1]);
  }
  return message;
}

std::vector<text::Markup> Simulator::pages(TimePoint now) const {
  const Message* message = showing_ ? &*showing_ : nullptr;
  const auto seconds = [&] {
    return message->seconds == 0 && has("time_zero_shows_briefly") ? 1 : message->seconds;
  };
  for (Duration left = now - shown_at_;
       message != nullptr && seconds() > 0 && left >= 1s * seconds();) {
    left -= 1s * seconds();
    const bool has_next =
        store_.contains(message->next) && (message->next > 0 || has("next_zero_is_a_slot"));
    message = has_next ? &store_.at(message->next) : nullptr;
  }
  if (message == nullptr || message->markup.lines.empty()) return {};
  text::Markup page = message->markup;
  for (text::Line& line : page.lines) {
    // The large fonts are a quarter wider, and what does not fit is cut off.
    while (has("wider_characters") && !line.scroll && text::height_of(line) > 7 &&
           text::width_of(line, panel_) * 5 / 4 > panel_.width) {
      line.spans.back().text.pop_back();
      if (line.spans.back().text.empty()) line.spans.pop_back();
    }
  }
  return {page};
}

Json Simulator::inspect() const {
  Json slots = Json::object();
  for (const auto& [slot, message] : store_) slots[std::to_string(slot)] = message.data;
  return {{"address", address_}, {"message", showing_ ? showing_->data : ""},
          {"slots", slots},      {"stored_writes", stored_writes_},
          {"paints", paints_},   {"beeps", beeps_}};
}

}  // namespace signgate::titan
