#include "families/alpha_industrial/simulator.hpp"

#include "families/alpha_industrial/options.hpp"

namespace signgate::alpha_industrial {
namespace {

constexpr std::size_t longest_frame = 500;

constexpr auto all_quirks = std::to_array<std::string_view>({"download_not_queued",
                                                             "download_replaces_queue",
                                                             "download_stays_queued",
                                                             "download_only_as_broadcast",
                                                             "download_needs_lrc",
                                                             "goes_by_packet_address",
                                                             "packet_address_must_be_00",
                                                             "takes_every_download",
                                                             "colon_starts_frame",
                                                             "queue_reads_zeros",
                                                             "queue_read_unanswered",
                                                             "queue_read_refused",
                                                             "queue_has_holes",
                                                             "queue_has_stale_tail",
                                                             "empty_entry_reads_4095",
                                                             "add_makes_copies",
                                                             "register_read_refused",
                                                             "power_loss_keeps_messages",
                                                             "power_loss_takes_only_messages",
                                                             "pads_text_variables",
                                                             "text_variables_apart",
                                                             "registers_are_signed",
                                                             "draws_plus_sign",
                                                             "number_format_resets",
                                                             "ignores_positions",
                                                             "no_word_wrap",
                                                             "no_right_alignment",
                                                             "no_extended_characters",
                                                             "tall_fonts_stick",
                                                             "slow_erase",
                                                             "narrow_face"});

/// As a Modbus receiver would add it up: what is not a pair of hex digits counts for nothing.
bool has_right_lrc(ByteView fields) {
  if (fields.size() < 3 || fields[fields.size() - 3] != '\x04') return false;
  int sum = sum_of(from_hex(fields.substr(fields.size() - 2)).value_or("\x01"));
  for (fields.remove_suffix(2); fields.size() >= 2; fields.remove_prefix(2))
    sum += sum_of(from_hex(fields.substr(0, 2)).value_or(""));
  return sum % 256 == 0;
}

/// Printable characters, and the codes for colour and flashing.
bool is_variable_text(ByteView text) {
  for (; !text.empty(); text.remove_prefix(1)) {
    const ByteView arguments = text[0] == '\x1C' ? "123" : text[0] == '\x07' ? "01" : "";
    if (arguments.empty() ? text[0] < 0x20 || text[0] > 0x7E
                          : text.size() < 2 || arguments.find(text[1]) == ByteView::npos)
      return false;
  }
  return true;
}

int integer_in(const Words& fields, std::size_t index, int fallback) {
  if (index >= fields.size()) return fallback;
  const bool negative = fields[index].starts_with('-');
  const int size = read_digits(fields[index].substr(negative ? 1 : 0)).value_or(1 << 20);
  return negative ? -size : size;
}

/// The keys that tell the gateway how to treat a sign do not change the sign.
Model model_as_built(config::Device device) {
  Options& options = device.family_options.edit<Options>();
  options.colons = options.right_align = options.accents = options.tall_fonts = true;
  options.lines.reset();
  return model_of(device);
}

}  // namespace

Simulator::Simulator(const config::Device& device)
    : device::Simulator(all_quirks), model_(model_as_built(device)) {}

void Simulator::power_cycle(TimePoint /*now*/) {
  // The manuals do not say what survives, so nothing does but the address and the partition.
  frame_.clear();
  heartbeat_ = false;
  if (!has("power_loss_keeps_messages")) memory_.clear();
  if (has("power_loss_takes_only_messages")) return;
  registers_ = {};
  texts_.clear();
  change_queue(3, -1);
  clock_ = {};
}

bool Simulator::is_for_me(int address) const {
  return address == broadcast_address || address == model_.address;
}

Bytes Simulator::receive(char byte, TimePoint now) {
  if (heartbeat_) longest_silence_ = std::max(longest_silence_, now - last_heard_);
  last_heard_ = now;
  if (now < deaf_until_) return {};
  // Inside a download or a text variable, these bytes are data.
  const bool in_data =
      (frame_.size() >= 9 && frame_.compare(3, 2, "01") == 0 && frame_[0] == ':') ||
      frame_.starts_with("\x16\"");
  const bool starts_frame = byte == ':' || byte == '\x14' || byte == '\x16';
  if (starts_frame &&
      (!in_data || frame_.ends_with('\r') || (byte == ':' && has("colon_starts_frame"))))
    frame_.clear();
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
    function_01(ByteView(frame).substr(1, frame.size() - 3), now);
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
  if (const int value = integer_in(fields, 0, 0);
      shaped && closing == 0 && value >= -32768 && value <= 32767) {
    write_register(number, value & 0xFFFF);
  } else if (shaped && fields[0] == "\"" && model_.dialect == Dialect::inview &&
             is_variable_text(text) && !text.empty() && text.size() <= 128) {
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
    if (word(2) >= 102 && has("queue_read_unanswered")) return {};
    if (has(word(2) >= 102 ? "queue_read_refused" : "register_read_refused")) {
      reply = bytes_of({request[0], 0x83, 2});
    } else if (const auto data = read_registers(word(2), word(4)))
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
    const int value = number < 100 ? registers_[number] : queue_.read(number - 102);
    data += bytes_of({value / 256, value});
  }
  return data;
}

bool Simulator::write_register(int number, int value) {
  if (number >= 100)
    return number <= 102 &&
           change_queue(number == 102 ? 1 : number - 98, value == 0xFFFF ? -1 : value);
  registers_[number] = value;
  if (!has("text_variables_apart")) texts_.erase(number);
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
  if (function == 3) {
    queue_.remove(slot);
  } else {
    enqueue(slot);
  }
  return true;
}

void Simulator::enqueue(int slot, bool by_download) {
  if (!queue_.add(slot, by_download)) object("the queue is full");
}

void Simulator::function_01(ByteView frame, TimePoint now) {
  const int outer = read_digits(frame.substr(0, 2), 16).value_or(0);
  ByteView data = frame.substr(8);
  if (data.starts_with("\x01ZFF")) return packet(data, now);
  const int inner = data.size() >= 4 ? read_digits(data.substr(2, 2), 16).value_or(-1) : -1;
  const bool is_addressed =
      has("goes_by_packet_address") ? inner == 0 || is_for_me(inner) : is_for_me(outer);
  if (!is_addressed && !has("takes_every_download")) return;
  if (has("download_only_as_broadcast") && outer != broadcast_address) return;
  if (has("packet_address_must_be_00") && inner != 0 && data.find("\002E7") == ByteView::npos)
    return;
  if (has("download_needs_lrc")) {
    if (!has_right_lrc(frame)) return;
    data.remove_suffix(2);
  }
  packet(data, now);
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
  } else if (auto markup = decode_body(model_, *this, data.substr(4))) {
    memory_[slot] = {data[0] - '0', std::move(*markup)};
    ++downloads_;
    if (has("download_not_queued")) return;
    if (has("download_replaces_queue")) queue_.clear();
    enqueue(slot, true);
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
    if (has("slow_erase")) deaf_until_ = now + 6s;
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

Json Simulator::inspect() const {
  Json slots = Json::object();
  for (const auto& stored : memory_)
    slots[std::to_string(stored.first)] = text::plain_text(message_in(stored.first));
  Json texts = Json::object();
  for (const auto& [number, words] : texts_) texts[std::to_string(number)] = words;
  return {{"address", model_.address},
          {"partition", model_.partition},
          {"queue", queue_.entries()},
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
