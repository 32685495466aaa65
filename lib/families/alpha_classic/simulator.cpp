#include "families/alpha_classic/simulator.hpp"

#include "families/alpha_classic/model.hpp"

namespace signgate::alpha_classic {
namespace {

constexpr int illegal_bit = 0x20;
constexpr int checksum_bit = 0x10;
constexpr int overflow_bit = 0x08;
constexpr int timeout_bit = 0x04;
constexpr std::size_t picture_header = 11;  // SOH, type, address, STX, I, label, height and width

constexpr auto all_quirks = std::to_array<std::string_view>(
    {"text_read_blanks", "text_reads_back_changed", "priority_read_unanswered",
     "released_priority_reads_old", "sequence_reads_in_other_mode", "sequence_waits_for_turn",
     "memory_read_unanswered", "layout_read_unanswered", "error_read_unanswered",
     "deaf_after_reply", "slow_replies", "slow_erase", "erase_drops_layout", "small_file_a",
     "ignores_wide_code", "slow_pages"});

int hex_at(ByteView data, std::size_t at, std::size_t count) {
  return at + count <= data.size() ? read_digits(data.substr(at, count), 16).value_or(-1) : -1;
}

}  // namespace

Simulator::Simulator(const config::Device& device)
    : device::Simulator(all_quirks),
      panel_(panel_of(device)),
      address_(device.address.value_or(0)),
      is_betabrite_(device.model == "betabrite"),
      memory_(is_betabrite_ ? 5482 : 0x70C8) {
  erase();
}

void Simulator::erase() {
  files_ = {{'0', {"0A", 125}}, {'A', {"AAU0400FF00", 0x400}}};
  sequence_ = "TUA";
  last_priority_text_.clear();
  dark_ = false;
}

void Simulator::power_cycle(TimePoint /*now*/) {
  erase();
  packet_.clear();
  errors_ = 0;
  speaker_ = "FF";
  clock_ = {};
}

Result<> Simulator::set(std::string_view name, std::string_view value) {
  if (name != "memory") return device::Simulator::set(name, value);
  memory_ = read_digits(value).value_or(0);
  return {};
}

Bytes Simulator::complain(int bit, const std::string& what) {
  errors_ |= bit;
  return object(what);
}

Bytes Simulator::receive(char byte, TimePoint now) {
  const Duration wait = now - std::exchange(last_byte_, now);
  if (!packet_.empty() && (wait > 1s || byte == '\001' || packet_.size() > 16384)) {
    complain(timeout_bit, "an unfinished packet: " + quote(std::exchange(packet_, {})));
  }
  const int nuls = std::exchange(leading_nuls_, byte == '\0' ? leading_nuls_ + 1 : 0);
  if (packet_.empty() && byte != '\001') return {};
  if (packet_.empty() && nuls < 5) return object("a packet needs five NULs before it");
  if (packet_.size() == picture_header) wait_in_picture_ = wait;
  packet_ += byte;
  return byte == '\004' ? take_packet(std::exchange(packet_, {}), now) : Bytes();
}

Bytes Simulator::take_packet(ByteView packet, TimePoint now) {
  if (packet.size() < 8 || packet[4] != '\002') return object("bad packet " + quote(packet));
  const int address = hex_at(packet, 2, 2);
  if (packet[1] != 'Z' || (address != address_ && address != 0)) return {};
  ByteView command = packet.substr(5, packet.size() - 6);
  if (const std::size_t end = command.find('\003'); end != ByteView::npos) {
    const ByteView sum = command.substr(end + 1);
    if (!sum.empty() && sum != fmt::format("{:04X}", sum_of(packet.substr(4, end + 2)) % 0x10000))
      return complain(checksum_bit, "wrong checksum in " + quote(packet));
    command = command.substr(0, end);
  }
  // A layout that comes while it is still erasing is kept for when it has done.
  const bool is_kept = just_erased_ && command.starts_with("E$") && now - erased_at_ >= 1s &&
                       !has("erase_drops_layout");
  if (now < deaf_until_ && !is_kept)
    return object("the sign is busy, and misses " + quote(command));
  if (command.size() < 2 || command.find('\002') != ByteView::npos)
    return complain(illegal_bit, "illegal command " + quote(command));

  if (ByteView("BFH").find(command[0]) != ByteView::npos) return answer(command, now);
  demand_silence(250ms, "a write");
  if (command[0] == 'A' || command[0] == 'G') {
    write_file(command[0], command[1], command.substr(2));
  } else if (command[0] == 'I') {
    write_picture(command[1], command.substr(2));
  } else if (command[0] != 'E' || !special_function(command.substr(1), now)) {
    complain(illegal_bit, "illegal command " + quote(command));
  }
  just_erased_ = command == "E$";
  return {};
}

Simulator::File* Simulator::find(char label, char type) {
  const auto found = files_.find(label);
  return found != files_.end() && found->second.type() == type ? &found->second : nullptr;
}

Bytes Simulator::answer(ByteView command, TimePoint now) {
  if ((command == "B0" && has("priority_read_unanswered")) ||
      (command == "F#" && has("memory_read_unanswered")) ||
      (command == "F$" && has("layout_read_unanswered")) ||
      (command == "F*" && has("error_read_unanswered")))
    return {};
  const auto data = command.size() != 2 ? std::nullopt
                    : command[0] == 'F' ? read_setting(command[1])
                                        : read_file(command[0], command[1], now);
  if (!data) return complain(illegal_bit, "illegal read " + quote(command));
  const Bytes body = fmt::format("\002{:c}{}{}\003", command[0] - 1, command[1], *data);
  Bytes reply = Bytes(20, '\0') + fmt::format("\001000{}{:04X}\004", body, sum_of(body) % 0x10000);
  if (has("deaf_after_reply")) deaf_until_ = now + turnaround() + reply.size() * 1100us + 100ms;
  return reply;
}

std::optional<Bytes> Simulator::read_file(char command, char label, TimePoint now) {
  const File* file = find(label, command == 'B' ? 'A' : 'B');
  if (file == nullptr) return std::nullopt;
  if (command == 'H' || has("text_read_blanks")) {
    blank_until_ = now + 100ms;
    ++blanking_reads_;
  }
  if (command == 'H') return file->data;
  if (!file->is_written) {
    ++unwritten_reads_;
    return Bytes(file->size, '\0');
  }
  if (label == '0' && has("released_priority_reads_old"))
    return last_priority_text_.empty() ? "OLD" : last_priority_text_;
  return has("text_reads_back_changed") ? "\x1B"
                                          "0b" +
                                              file->data
                                        : file->data;
}

std::optional<Bytes> Simulator::read_setting(char label) {
  Bytes directory;
  std::size_t used = 0;
  for (const auto& [name, file] : files_) {
    directory += name == '0' ? "" : file.entry;
    used += file.size;
  }
  const Bytes sizes = fmt::format("{:04X},{:04X}", memory_, memory_ - std::min(used, memory_));
  switch (label) {
    case '*': return bytes_of({0x40 | std::exchange(errors_, 0)});
    case '.': return has("sequence_reads_in_other_mode") ? "TU" + sequence_.substr(2) : sequence_;
    case '$': return has("small_file_a") && files_.size() == 2 ? "" : directory;
    case '#': return sizes;
    case '"': return "SIMULATEA01260000M" + speaker_ + sizes;
    case '&': return std::to_string(clock_.at(last_byte_).weekday + 1);
    case '\'': return clock_.twelve_hour() ? "S" : "M";
    case '!': return speaker_;
    default: return std::nullopt;
  }
}

void Simulator::write_file(char command, char label, ByteView data) {
  const bool is_text = command == 'A';
  File* file = find(label, is_text ? 'A' : 'B');
  if (file == nullptr) {
    complain(illegal_bit, fmt::format("there is no such file as {}", quote(Bytes{command, label})));
    return;
  }
  file->data = data;
  file->is_written = true;
  if (label == '0' && !data.empty()) last_priority_text_ = data;
  const std::size_t size =
      label == 'A' && files_.size() == 2 && has("small_file_a") ? 128 : file->size;
  if (data.size() > size) {
    file->data.resize(is_text ? size : 0);
    complain(overflow_bit, fmt::format("{} bytes are too many for file {}", data.size(), label));
  }
  text_writes_ += is_text ? 1 : 0;
  const auto decoded =
      decode_text(is_text ? with_strings(data) : Bytes(data), panel_.charset, true);
  if (!decoded) {
    object(decoded.error().message);
    return;
  }
  const auto is_tall = [](const text::Span& span) { return span.style.font >= text::Font::tall; };
  for (const text::Markup& page : *decoded) {
    if (panel_.rows() == 2 && page.position != text::Position::middle &&
        text::any_span(page, is_tall))
      object("a font over 7 dots needs the middle position");
  }
}

void Simulator::write_picture(char label, ByteView data) {
  File* file = find(label, 'D');
  const int height = hex_at(data, 0, 2);
  const int width = hex_at(data, 2, 2);
  bool good = file != nullptr && height > 0 && width > 0 && height <= hex_at(file->entry, 3, 2) &&
              width <= hex_at(file->entry, 5, 2) && std::ssize(data) == 4 + height * (width + 1);
  for (int at = 0; good && at < height * (width + 1); ++at) {
    const char dot = data[4 + at];
    good = at % (width + 1) == width ? dot == '\r' : dot >= '0' && dot <= '3';
  }
  if (!good || wait_in_picture_ < 100ms) {
    complain(illegal_bit, "a bad picture, or no pause after its size");
    return;
  }
  if (!files_.at('0').data.empty()) {
    object("a picture is dropped while the priority file runs");
    return;
  }
  file->data = data;
}

bool Simulator::special_function(ByteView function, TimePoint now) {
  const ByteView data = function.substr(1);
  switch (function[0]) {
    case '$':
      if (data.empty()) erased_at_ = now;
      deaf_until_ = std::max(now + 4900ms, erased_at_ + (has("slow_erase") ? 11900ms : 0ms));
      return configure(data);
    case '.':
      if (data.size() < 3 || data.size() > 130 || ByteView("TSD").find(data[0]) == ByteView::npos ||
          (data[1] != 'U' && data[1] != 'L'))
        return false;
      if (now >= sequence_takes_effect_) earlier_sequence_ = sequence_;
      sequence_ = data;
      if (has("sequence_waits_for_turn")) sequence_takes_effect_ = now + 4s;
      return true;
    case '(':
      if (data != "0" && data != "1" &&
          (data.size() != 5 || data[0] != '2' || hex_at(data, 1, 4) < 0 ||
           hex_at(data, 1, 2) == 0xFF))
        return false;
      deaf_until_ =
          now + (data.size() == 1 ? 2900ms : 100ms * hex_at(data, 3, 1) * (hex_at(data, 4, 1) + 1));
      tones_ += speaker_ == "00" ? 1 : 0;
      return true;
    case '!':
      if (data != "00" && data != "FF") return false;
      speaker_ = data;
      return true;
    case ',': deaf_until_ = now + 3s; return data.empty();
    case '4': errors_ = 0; return data.empty();
    case '7':
      if (data.size() != 2 || hex_at(data, 0, 2) < 0) return false;
      address_ = hex_at(data, 0, 2);
      return true;
    default: return clock_.set(function, now);
  }
}

bool Simulator::configure(ByteView entries) {
  erase();
  ++erasures_;
  if (entries.empty()) return true;
  std::map<char, File> files{{'0', files_.at('0')}};
  std::optional<char> first_text;
  std::size_t used = 9;
  for (; entries.size() >= 11; entries.remove_prefix(11)) {
    const ByteView entry = entries.substr(0, 11);
    const int size = entry[1] == 'D' ? 2 + hex_at(entry, 3, 2) * 2 * ((hex_at(entry, 5, 2) + 7) / 8)
                                     : hex_at(entry, 3, 4);
    if (entry[1] == 'A' && !first_text) first_text = entry[0];
    const bool good =
        entry[1] == 'B'
            ? entry[2] == 'L' && size <= 125 && entry.ends_with("0000") && entry[0] != '?'
        : entry[1] == 'D' ? hex_at(entry, 3, 2) <= 31 &&
                                contains(std::array{0x1000, 0x2000, 0x4000}, hex_at(entry, 7, 4))
                          : entry[1] == 'A' && hex_at(entry, 7, 4) >= 0;
    if (!good || size <= 0 ||
        !files.try_emplace(entry[0], File{Bytes(entry), static_cast<std::size_t>(size)}).second)
      return false;
    used += size + 11;
  }
  if (!entries.empty()) return false;
  if (used > memory_) {
    errors_ |= overflow_bit;
    return true;
  }
  if (const auto first = files.find(first_text.value_or('\0')); first != files.end()) {
    first->second.size += memory_ - used;
    first->second.entry.replace(3, 4, fmt::format("{:04X}", first->second.size % 0x10000));
  }
  files_ = std::move(files);
  dark_ = is_betabrite_ && !just_erased_;
  return true;
}

Bytes Simulator::with_strings(ByteView text) const {
  Bytes filled;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto called =
        text[at] == '\x10' && at + 1 < text.size() ? files_.find(text[at + 1]) : files_.end();
    if (called != files_.end() && called->second.type() == 'B') {
      filled += called->second.data;
      ++at;
    } else {
      filled += text[at];
    }
  }
  return filled;
}

std::vector<text::Markup> Simulator::pages(TimePoint now) const {
  std::vector<text::Markup> pages;
  const Bytes& sequence = now < sequence_takes_effect_ ? earlier_sequence_ : sequence_;
  const Bytes labels = now < blank_until_             ? ""
                       : !files_.at('0').data.empty() ? "0"
                       : dark_                        ? ""
                                                      : sequence.substr(2);
  for (const char& label : labels) {
    // To the eye, a file that is named twice only has a longer turn.
    if (&label != &labels[labels.find(label)]) continue;
    const auto file = files_.find(label);
    if (file == files_.end() || file->second.type() != 'A') continue;
    for (text::Markup& page : decode_text(with_strings(file->second.data), panel_.charset,
                                          !is_betabrite_ && !has("ignores_wide_code"))
                                  .value_or(std::vector<text::Markup>{})) {
      if (page.hold && has("slow_pages")) *page.hold *= 2;
      if (text::any_span(page, [](const text::Span&) { return true; }))
        pages.push_back(clock_.fill_in(page, now));
    }
  }
  return pages;
}

Json Simulator::inspect() const {
  Json files = Json::object();
  for (const auto& [label, file] : files_) files[escaped(Bytes(1, label))] = escaped(file.data);
  return {{"address", address_},
          {"files", files},
          {"sequence", escaped(sequence_)},
          {"erasures", erasures_},
          {"stored_writes", text_writes_ + erasures_},
          {"tones", tones_},
          {"blanking_reads", blanking_reads_},
          {"unwritten_reads", unwritten_reads_},
          {"clock", clock_.describe()}};
}

}  // namespace signgate::alpha_classic
