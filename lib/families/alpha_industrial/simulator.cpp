#include "families/alpha_industrial/simulator.hpp"

#include "base/scalar.hpp"
#include "families/alpha_industrial/message_decoder.hpp"
#include "families/alpha_industrial/message_encoder.hpp"

namespace signgate::alpha_industrial {
namespace {

constexpr std::size_t longest_frame = 500;
constexpr Duration network_timeout = 3s;

text::Markup notice(std::string words) {
  return {.lines = {{.spans = {{.text = std::move(words)}}}}};
}

int integer_in(const Words& fields, std::size_t index, int fallback) {
  if (index >= fields.size()) return fallback;
  const bool negative = fields[index].starts_with('-');
  const int size = read_digits(fields[index].substr(negative ? 1 : 0)).value_or(1 << 20);
  return negative ? -size : size;
}

}  // namespace

Simulator::Simulator(Model model) : model_(std::move(model)) {}

void Simulator::power_cycle(TimePoint /*now*/) {
  // The manuals do not say what survives, so nothing does but the address and the partition.
  frame_.clear();
  registers_ = {};
  texts_.clear();
  memory_.clear();
  queue_.clear();
  queue_use_ = QueueUse::none;
  clock_ = {};
  clock_in_queue_ = heartbeat_ = false;
}

bool Simulator::is_for_me(int address) const {
  return address == broadcast_address || address == model_.address;
}

Bytes Simulator::receive(char byte, TimePoint now) {
  if (heartbeat_) longest_silence_ = std::max(longest_silence_, now - last_heard_);
  last_heard_ = now;
  // Inside a download or a text variable, these bytes are data.
  const bool in_data =
      (frame_.size() >= 9 && frame_.compare(3, 2, "01") == 0 && frame_[0] == ':') ||
      frame_.starts_with("\x16\"");
  const bool starts_frame = byte == ':' || byte == '\x14' || byte == '\x16';
  if (starts_frame && (!in_data || frame_.ends_with('\r'))) frame_.clear();
  if (frame_.empty() && !starts_frame) return {};
  frame_ += byte;
  if (frame_.size() > longest_frame + 30) frame_.clear();
  if (byte != (frame_.starts_with(':') ? '\n' : '\r')) return {};

  const Bytes frame = std::exchange(frame_, {});
  if (frame.find('\0') != Bytes::npos) return object("a frame has a parity error");
  if (frame[0] == '\x14') {
    control_message(split(frame.substr(1, frame.size() - 2), '\\'));
  } else if (frame[0] == '\x16') {
    control_variable(ByteView(frame).substr(1, frame.size() - 2));
  } else if (frame.size() < 5 || !frame.ends_with("\r\n")) {
    object("a frame must end in CR LF: " + quote(frame));
  } else if (frame.size() > 11 && frame.compare(3, 6, "010064") == 0) {
    if (frame.size() > longest_frame) return object("oversize: a frame takes 500 bytes at most");
    if (is_for_me(read_digits(frame.substr(1, 2), 16).value_or(0)))
      packet(ByteView(frame).substr(9, frame.size() - 11), now);
  } else if (frame != ":00\r\n") {
    return modbus(ByteView(frame).substr(1, frame.size() - 3));
  }
  return {};
}

void Simulator::control_message(const Words& fields) {
  if (!is_for_me(
          integer_in(fields, std::max<std::size_t>(fields.size() - 1, 1), broadcast_address)))
    return;
  if (fields.size() > 3 ||
      !change_queue(fields.size() == 3 ? integer_in(fields, 1, 1) : 1, integer_in(fields, 0, 0))) {
    object("bad Ctrl-T frame: " + quote(join(fields, "\\")));
  }
}

void Simulator::control_variable(ByteView data) {
  const std::size_t closing = data.starts_with('"') ? data.find('"', 1) : 0;
  const Words fields = split(data.substr(closing == ByteView::npos ? 0 : closing), '\\');
  if (!is_for_me(integer_in(fields, 2, broadcast_address))) return;
  const int number = integer_in(fields, 1, 0);
  const bool shaped = fields.size() <= 3 && number >= 0 && number < variable_count;
  const ByteView text = closing == 0 ? "" : data.substr(1, closing - 1);
  const bool printable =
      std::all_of(text.begin(), text.end(), [](char byte) { return byte >= 0x20 && byte <= 0x7E; });
  if (const int value = integer_in(fields, 0, 0);
      shaped && closing == 0 && value >= -32768 && value <= 32767) {
    write_register(number, value & 0xFFFF);
  } else if (shaped && fields[0] == "\"" && model_.dialect == Dialect::inview && printable &&
             !text.empty() && text.size() <= 128) {
    texts_[number] = text;
  } else {
    object("bad Ctrl-V frame: " + quote(data));
  }
}

Bytes Simulator::modbus(ByteView digits) {
  const Bytes request = from_hex(digits).value_or("");
  if (request.size() < 7 || sum_of(request) % 256 != 0 || to_hex(request) != digits)
    return object("bad digits or LRC: " + quote(digits));
  if (!is_for_me(byte_at(request, 0))) return {};
  const auto word = [&](std::size_t at) {
    return byte_at(request, at) * 256 + byte_at(request, at + 1);
  };
  const bool broadcast = byte_at(request, 0) == broadcast_address;
  std::optional<Bytes> reply;
  if (request[1] == 0x03 && request.size() == 7 && !broadcast) {
    if (const auto data = read_registers(word(2), word(4)))
      reply = request.substr(0, 2) + bytes_of({2 * word(4)}) + *data;
  } else if (request[1] == 0x06 && request.size() == 7) {
    if (write_register(word(2), word(4))) reply = request.substr(0, 6);
  } else if (request[1] == 0x10 && word(4) >= 1 && word(4) <= 60 &&
             byte_at(request, 6) == 2 * word(4) && std::ssize(request) == 8 + 2 * word(4)) {
    reply = request.substr(0, 6);
    for (int i = 0; i < word(4) && reply; ++i) {
      if (!write_register(word(2) + i, word(7 + 2 * i))) reply.reset();
    }
  }
  if (!reply) return object("the manual does not allow the request " + quote(digits));
  return broadcast ? "" : ":" + to_hex(*reply + bytes_of({256 - sum_of(*reply) % 256})) + "\r\n";
}

std::optional<Bytes> Simulator::read_registers(int first, int count) const {
  if (count < 1 || (first + count > 100 && (first < 102 || first + count > 166)))
    return std::nullopt;
  Bytes data;
  for (int number = first; number < first + count; ++number) {
    const int value = number < 100                        ? registers_[number]
                      : number - 102 < std::ssize(queue_) ? queue_[number - 102]
                                                          : 0;
    data += bytes_of({value / 256, value});
  }
  return data;
}

bool Simulator::write_register(int number, int value) {
  if (number >= 100)
    return number <= 102 &&
           change_queue(number == 102 ? 1 : number - 98, value == 0xFFFF ? -1 : value);
  registers_[number] = value;
  texts_.erase(number);  // a number and a text share the variable
  return true;
}

bool Simulator::change_queue(int function, int slot) {
  if (function == 3 && slot == -1) {
    queue_.clear();
    queue_use_ = QueueUse::none;
    clock_in_queue_ = false;
    return true;
  }
  if (function < 1 || function > 3 || !slot_exists(slot, 1)) return false;
  const QueueUse use = function == 1 ? QueueUse::priority : QueueUse::add_remove;
  if (queue_use_ != QueueUse::none && queue_use_ != use)
    object("the queue must be cleared between priority and add/remove use");
  queue_use_ = use;
  if (function == 1) queue_.clear();
  function == 3 ? void(std::erase(queue_, slot)) : enqueue(slot);
  return true;
}

void Simulator::enqueue(int slot) {
  if (contains(queue_, slot)) return;
  queue_.size() < 64 ? queue_.push_back(slot) : void(object("the queue is full"));
}

void Simulator::packet(ByteView data, TimePoint now) {
  if (data ==
          "\x01ZFF\x02"
          "E01\x04"
          "9C" ||
      data ==
          "\x01ZFF\x02"
          "E00\x04"
          "9D") {
    heartbeat_ = data.ends_with('C');
  } else if (data.size() < 8 || !data.starts_with("\x01Z") || data[4] != '\x02' ||
             data.back() != '\x04') {
    object("a packet runs from SOH to EOT: " + quote(data));
  } else if (data[5] == 'A') {
    download(data.substr(6, data.size() - 7), data.size());
  } else {
    for (const std::string& part : split(data.substr(4, data.size() - 5), '\x03')) {
      if (part.starts_with("\x02"
                           "E")) {
        special_function(ByteView(part).substr(2), now);
      } else if (!part.empty()) {
        object("unknown command " + quote(part));
      }
    }
  }
}

void Simulator::download(ByteView data, std::size_t packet_size) {
  demand_silence(model_.download_pause(), "a download");
  const int slot = data.size() >= 4 ? read_digits(data.substr(1, 3), 16).value_or(0) : 0;
  if (!slot_exists(slot, model_.partition) || data[0] < '0' || data[0] > '2') {
    object("bad priority or slot: " + quote(data));
  } else if (std::cmp_greater(packet_size, model_.partition)) {
    object(fmt::format("oversize: {} bytes for slot {}, whose partition is {}", packet_size, slot,
                       model_.partition));
  } else if (auto markup = decode_body(model_, data.substr(4))) {
    memory_[slot] = {data[0] - '0', std::move(*markup)};
    ++downloads_;
    enqueue(slot);
  } else {
    object(markup.error().message);
  }
}

void Simulator::special_function(ByteView data, TimePoint now) {
  const int argument =
      read_digits(data.substr(std::min<std::size_t>(1, data.size())), 16).value_or(0);
  if (data == "$" ||
      (data.starts_with('a') && data.size() == 5 && argument >= 50 && argument <= 450)) {
    model_.partition = data == "$" ? default_partition : argument;
    memory_.clear();
    change_queue(3, -1);
    demand_silence(2s, "partitioning");
  } else if (data.starts_with('7') && data.size() == 3 && argument >= 1 && argument <= 254) {
    model_.address = argument;
  } else if (clock_.set(data, now)) {
    clock_in_queue_ = true;
    clock_sets_ += data.starts_with(' ') ? 1 : 0;
    demand_silence(300ms, "setting the clock");
  } else {
    object("unknown special function " + quote(data));
  }
}

text::Markup Simulator::message_in(int slot) const {
  if (!memory_.contains(slot))
    return notice(slot == background_slot ? "NO BACKGROUND MESSAGE"
                                          : fmt::format("Message #{:04}", slot));
  text::Markup markup = memory_.at(slot).markup;
  for (text::Line& line : markup.lines) {
    for (text::Span& span : line.spans) {
      if (span.kind != text::Span::Kind::variable) continue;
      const bool is_text = span.text.starts_with('A');
      const int number = *read_digits(span.text.substr(is_text ? 1 : 0));
      const int value =
          span.may_be_negative ? static_cast<std::int16_t>(registers_[number]) : registers_[number];
      const std::string words = !is_text ? text::formatted(span, std::to_string(value))
                                : texts_.contains(number) ? texts_.at(number).substr(0, span.number)
                                                          : "";
      span = {.style = span.style, .text = words};
    }
  }
  return markup;
}

std::vector<text::Markup> Simulator::pages(TimePoint now) const {
  if (heartbeat_ && now - last_heard_ > network_timeout) return {notice("No Network Activity")};
  const auto priority_of = [&](int slot) {
    return memory_.contains(slot) ? memory_.at(slot).priority : 0;
  };
  int top = 0;
  for (const int slot : queue_) top = std::max(top, priority_of(slot));
  std::vector<text::Markup> pages;
  for (const int slot :
       queue_.empty() && !clock_in_queue_ ? std::vector{background_slot} : queue_) {
    if (queue_.empty() || priority_of(slot) == top)
      pages.push_back(arranged(model_, clock_.fill_in(message_in(slot), now)));
  }
  if (clock_in_queue_) pages.push_back(notice(clock_.describe()));
  return pages;
}

Json Simulator::inspect() const {
  Json slots = Json::object();
  for (const auto& stored : memory_)
    slots[std::to_string(stored.first)] = text::plain_text(message_in(stored.first));
  Json texts = Json::object();
  for (const auto& [number, words] : texts_) texts[std::to_string(number)] = words;
  return {{"address", model_.address},
          {"partition", model_.partition},
          {"queue", queue_},
          {"registers", registers_},
          {"texts", texts},
          {"slots", slots},
          {"heartbeat", heartbeat_},
          {"clock", clock_.describe()},
          {"twelve_hour", clock_.twelve_hour()},
          {"clock_sets", clock_sets_},
          {"stored_writes", downloads_},
          {"longest_silence_ms", longest_silence_ / 1ms}};
}

}  // namespace signgate::alpha_industrial
