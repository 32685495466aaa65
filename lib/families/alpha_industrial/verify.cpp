#include "families/alpha_industrial/driver.hpp"
#include "families/alpha_industrial/layout.hpp"
#include "families/alpha_industrial/message_encoder.hpp"
#include "families/alpha_industrial/requests.hpp"
#include "text/markup.hpp"

namespace signgate::alpha_industrial {
namespace {

using Address = Framing::Address;
using Numbers = std::vector<Word>;

constexpr int first_register = 98;
constexpr int witness_register = 99;

class Verifier {
 public:
  Verifier(const config::Device& device, device::VerifySession& session)
      : session_(session),
        model_(model_of(device)),
        slot_(layout_of(device, model_).preview_slot) {}

  Result<> run() {
    if (!session_.announce(fmt::format(
            "This writes test texts into slots {} and {}, and erases nothing. It uses "
            "registers {} and {} and the queue, and puts back what it could read of "
            "them. It switches off the heartbeat of all signs on the wire, until a "
            "gateway starts. It sends one text to an address that does not answer. If "
            "the sign takes nothing else, the texts are broadcast to all signs on the wire.",
            slot_, other_slot(), first_register, witness_register)))
      return device::called_off();
    send(requests().to_all().send(switch_heartbeat(false), "disable the heartbeat", {}));
    const auto registers = model_.acknowledges() ? find_out_what_answers() : std::nullopt;
    const auto entries = read_queue();
    try_queue_reading();
    const bool takes_downloads = find_framing();
    if (takes_downloads) {
      try_others_downloads();
      try_colon();
    }
    try_removal(takes_downloads);
    if (takes_downloads && session_.has_person()) {
      look_at_values();
      look_at_layout();
      try_power_loss();
    }
    if (!session_.has_person())
      session_.leave_unsettled(
          "how it draws values, lines and accents, and what a power loss takes");
    send(requests().clear_queue({}));
    // Putting back what a power loss took would hide that loss from the gateway.
    if (entries && model_.reads_queue && !has_lost_memory_) {
      for (const int entry : *entries) send(requests().add(entry, {}));
    }
    if (registers)
      send(requests().write(first_register, has_lost_memory_ ? Numbers{0, 0} : *registers, {}));
    if (!takes_downloads && is_silent_) return device::no_answer();
    if (!takes_downloads && session_.has_person())
      return fail(
          ErrorCode::device_error,
          "the sign answers, but shows no text that it is sent; check the model and 'partition'");
    return {};
  }

 private:
  Requests requests() const { return Requests(model_); }
  int other_slot() const { return slot_ + 1; }
  std::optional<Bytes> send(const Step& step) { return session_.exchange(step.transaction); }

  std::optional<Numbers> read(int first, int count) {
    const auto reply = send(requests().read(first, count, {}));
    const auto values = reply ? modbus::decode_reply(*reply) : device::no_answer();
    return values ? std::optional(*values) : std::nullopt;
  }

  std::optional<Numbers> read_queue() {
    auto entries = model_.reads_queue ? read(queue_register, queue_length) : std::nullopt;
    if (entries) std::erase_if(*entries, [](Word entry) { return entry < 1 || entry > last_slot; });
    return entries;
  }

  bool lists(int slot) { return contains(read_queue().value_or(Numbers{}), slot); }

  std::optional<Numbers> find_out_what_answers() {
    const Step probe = requests().read(first_register, 2, {});
    auto reply = send(probe);
    if (!reply) reply = send(probe);
    if (!reply) {
      is_silent_ = !send(requests().remove(slot_, {}));
      session_.need("protocol", "control", "It answers no read");
      model_.control = true;
      model_.reads_back = model_.reads_queue = false;
      return std::nullopt;
    }
    if (const auto registers = modbus::decode_reply(*reply)) return *registers;
    session_.need("read_back", false, "It refuses to read a register");
    model_.reads_back = model_.reads_queue = false;
    return std::nullopt;
  }

  void download(int slot, std::string_view markup, const Framing& framing,
                const ValueForms& forms = {}, std::optional<int> address = {}) {
    Model to = model_;
    to.address = address.value_or(to.address);
    const Bytes body = encode_body(model_, text::parse_markup(markup).value(), forms);
    send(Requests(to).send_packet(framing, packet::message(slot, 0, body),
                                  fmt::format("download slot {}", slot), model_.download_pause(),
                                  {}));
  }

  void show(std::string_view markup, const ValueForms& forms = {}) {
    send(requests().clear_queue({}));
    download(slot_, markup, model_.framing, forms);
    take_off_other_signs(model_.framing, slot_);
    send(requests().add(slot_, {}));
  }

  void take_off_other_signs(const Framing& framing, int slot) {
    if (framing.address == Address::broadcast) send(requests().to_all().remove(slot, {}));
  }

  /// By the queue if it can tell, and else by eye.
  std::optional<bool> arrives(const std::string& words, const Framing& framing,
                              std::optional<int> address = {}) {
    if (!is_queued_ && !session_.has_person()) return std::nullopt;
    send(requests().clear_queue({}));
    download(slot_, words, framing, {}, address);
    const bool is_listed = is_queued_ && lists(slot_);
    take_off_other_signs(framing, slot_);
    if (is_queued_) return is_listed;
    send(requests().add(slot_, {}));
    return session_.sees(words);
  }

  std::string next_words() { return fmt::format("TEST {}", ++tests_); }

  void try_queue_reading() {
    if (!model_.reads_queue) return;
    send(requests().clear_queue({}));
    send(requests().add(other_slot(), {}));
    send(requests().add(slot_, {}));
    const bool lists_added = lists(slot_);
    send(requests().remove(slot_, {}));
    if (lists_added && !lists(slot_)) return session_.tell("Its queue reads back.");
    session_.need("read_queue", false,
                  lists_added ? "Its queue still lists what has been removed"
                              : "Its queue does not read back");
    model_.reads_queue = false;
  }

  bool find_framing() {
    // All that reach this sign alone come before any that would reach the others.
    for (const auto& addresses :
         {std::vector{Address::both, Address::frame}, std::vector{Address::broadcast}}) {
      for (const bool by_queue : {true, false}) {
        is_queued_ = by_queue;
        if ((model_.reads_queue || !by_queue) && try_framings(addresses)) return true;
      }
    }
    is_queued_ = false;
    session_.leave_unsettled("whether it takes the texts that it is sent");
    return false;
  }

  bool try_framings(const std::vector<Address>& addresses) {
    for (const Address address : addresses) {
      for (const bool lrc : {false, true}) {
        if (arrives(next_words(), {address, lrc}) != true) continue;
        model_.framing = {address, lrc};
        session_.tell("It takes downloads.");
        if (address != Address::both)
          session_.need("download_address", entry_for(address_names, address),
                        "But not with its address in both places");
        if (lrc) session_.need("download_lrc", true, "But only with an LRC");
        if (model_.reads_queue && !is_queued_)
          session_.need("queues_downloads", false, "It does not queue them");
        return true;
      }
    }
    return false;
  }

  void try_others_downloads() {
    if (model_.framing.address == Address::broadcast || model_.address == broadcast_address ||
        model_.control)
      return;
    Model stranger = model_;
    stranger.address = model_.address == 254 ? 253 : 254;
    if (send(Requests(stranger).read(0, 1, {}))) return;
    if (arrives(next_words(), model_.framing, stranger.address) == true)
      session_.need("download_address", "broadcast", "It takes other signs' downloads too");
  }

  void try_colon() {
    if (arrives("AT 14:00", model_.framing) == false)
      session_.need("colons", false, "It takes no text with a colon");
  }

  void try_removal(bool takes_downloads) {
    if (!takes_downloads || (!model_.reads_queue && !session_.has_person())) return;
    const std::string staying = next_words();
    show(next_words());
    send(requests().add(slot_, {}));
    if (!model_.reads_queue) {
      download(other_slot(), staying, model_.framing);
      take_off_other_signs(model_.framing, other_slot());
      send(requests().add(other_slot(), {}));
      send(requests().add(slot_, {}));
    }
    send(requests().remove(slot_, {}));
    const bool is_gone = model_.reads_queue
                             ? !lists(slot_)
                             : session_.sees(staying, "and no other text in turn with it") != false;
    if (!is_gone)
      session_.need("remove_by", "clear", "A message that is removed stays in its queue");
  }

  void look_at_values() {
    const auto shows_number = [&](ValueForm::Kind kind, int value) {
      send(requests().write(first_register, {static_cast<Word>(value)}, {}));
      show("[{v}]", {{"v", {kind, first_register}}});
      return session_.sees(fmt::format("[{}]", value)) != false;
    };
    if (!model_.control && !shows_number(ValueForm::Kind::plain, 40000))
      session_.need("largest_number", 32767, "It draws a large number wrongly");
    if (!shows_number(ValueForm::Kind::signed_, 5))
      session_.need("signed_registers", false, "It puts a sign before positive numbers");
    const auto shows_text = [&](int length) {
      send(requests().write_text(first_register, "12.5", {}));
      show("[{v}]", {{"v", {ValueForm::Kind::text, first_register, length}}});
      return session_.sees("[12.5]", "with no gap before the last bracket") != false;
    };
    if (model_.dialect == Dialect::inview && !shows_text(12)) {
      const bool is_padded = shows_text(4);
      session_.need("text_variables", is_padded ? "padded" : "off",
                    is_padded ? "It pads text variables" : "It does not draw text variables");
    }
  }

  bool fails_to_show(std::string_view markup, std::string_view detail = "") {
    show(markup);
    return session_.sees(markup, detail) == false;
  }

  void look_at_layout() {
    const text::Panel& panel = model_.panel;
    if (panel.rows() >= 2 && fails_to_show("ONE\nTWO", "both at once")) {
      session_.need("lines", 1, "It ignores positions");
    } else if (panel.rows() >= 3 && fails_to_show("A\nB\nC", "each on its own line")) {
      session_.need("lines", 2, "It does not wrap a third line");
    }
    if (panel.right_align && fails_to_show("<right>RIGHT", "at the right edge"))
      session_.need("right_align", false, "It has no right alignment");
    if (fails_to_show("äöé°")) session_.need("accents", false, "It lacks the extended characters");
    if (model_.dialect == Dialect::inview && panel.height >= 24 &&
        fails_to_show("<huge>A<normal>b", "the A very tall and the b small"))
      session_.need("tall_fonts", false, "It does not end a tall font");
    for (const int width : {panel.width, panel.width * 2 / 3, panel.width / 2}) {
      if (fails_to_show("[" + std::string(width / 6 - 4, '8') + "]", "all of it at once")) continue;
      if (width != panel.width)
        session_.need("size", fmt::format("{}x{}", width, panel.height),
                      "It is narrower than its model");
      return;
    }
    session_.leave_unsettled("its size: count its pixels, and give 'size'");
  }

  void try_power_loss() {
    if (!model_.reads_back) return;
    const std::string words = next_words();
    show(words);
    send(requests().write(witness_register, {4711}, {}));
    if (!session_.asks_to(device::Question::Kind::cycle_power,
                          "Switch the sign off, and on again after ten seconds. It may lose its "
                          "messages by that; no skips this. Has it started?"))
      return session_.leave_unsettled("what a power loss takes");
    has_lost_memory_ = true;
    if (read(witness_register, 1) != Numbers{4711})
      return session_.tell("A power loss clears its registers, which the gateway notices.");
    send(requests().add(slot_, {}));
    has_lost_memory_ = session_.sees(words) == false;
    if (has_lost_memory_)
      session_.need("read_back", false, "It loses its texts but keeps its registers");
  }

  device::VerifySession& session_;
  Model model_;
  int slot_;
  bool is_silent_ = false;
  bool has_lost_memory_ = false;
  bool is_queued_ = false;  // a download turns up in a queue that reads back
  int tests_ = 0;
};

}  // namespace

Result<> verify(const config::Device& device, device::VerifySession& session) {
  return Verifier(device, session).run();
}

}  // namespace signgate::alpha_industrial
