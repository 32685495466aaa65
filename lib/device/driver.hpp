#pragma once

#include <boost/core/noncopyable.hpp>
#include <functional>
#include <vector>

#include "config/plant.hpp"
#include "device/capacity.hpp"
#include "device/chore.hpp"
#include "device/step.hpp"
#include "text/panel.hpp"

namespace signgate::device {

/// A message that the sign holds, with the values that it was given.
struct HeldPage {
  std::string name;
  std::optional<text::Markup> markup;  // none: only the sign knows the text
  bool confirmed = false;
  bool visible = true;  // false: the sign keeps it behind a higher priority
};

class WireDriver;

/// What the devices on one bus share.
struct Wire {
  config::Bus bus;
  std::vector<WireDriver*> drivers;
  std::uint64_t revision = 0;  // rises at anything that may give one of them work
};

/// A driver's surroundings, which outlive it.
struct Context {
  const config::Device& config;
  const Lineup& lineup;
  const Wire* wire;  // null for a device that is on none
  WallClock wall_clock;
  std::function<void(const Error&)> report;
  std::function<void()> memory_changed;
  std::function<void(std::size_t point, const logic::Reading& raw)> point_read;
  /// For what a routine check has found.
  std::function<void()> face_changed = [] {};
  /// For a part of its memory that may wait for the next batch of values.
  std::function<void()> memory_changed_slightly = [] {};
};

/// Knows what one device holds, and how it draws a message. It does no I/O.
class Driver : boost::noncopyable {
 public:
  explicit Driver(Context context) : context_(std::move(context)) {}
  virtual ~Driver() = default;

  const Context& context() const { return context_; }

  virtual bool can_answer() const { return !context_.config.broadcast; }

  /// False while it drives the sign blind, so that nothing is more than `sent`.
  virtual bool can_confirm() const { return can_answer(); }

  /// It has found the sign wrong by itself, and has not yet put it right.
  virtual bool is_repairing() const { return false; }

  /// Contact was lost or is new: the device may hold anything.
  virtual void invalidate() = 0;
  /// Send everything again, without asking the device first.
  virtual void forget() { invalidate(); }
  /// A command is about to be judged: what the sign acknowledged before it is no evidence.
  virtual void renew_evidence() {}
  /// Ends what the family's own commands put on the sign in place of the plant file's messages.
  virtual void release() {}

  /// What it knows of the physical device. That is stored for its port and address.
  virtual Json memory() const { return Json::object(); }
  virtual void recall(const Json& /*memory*/, TimePoint /*now*/) {}
  /// What its family's commands have put up. That is stored for the device's name.
  virtual Json orders() const { return nullptr; }
  virtual void recall_orders(const Json& /*orders*/) {}

  /// Lines for `signgate check`.
  virtual Words plan() const { return {}; }

  struct Traffic {
    double bytes = 0;  // both ways
    double frames = 0;
    Duration pauses{};
  };
  struct Demand {
    Traffic each_second;  // polls
    Traffic each_round;   // if every value changes once
  };
  /// An estimate of what the plant file asks of the wire.
  virtual Demand demand() const { return {}; }

  // The rest is for signs.
  virtual std::optional<text::Panel> panel() const { return std::nullopt; }
  virtual Capacity capacity() { return {}; }
  virtual std::vector<HeldPage> pages() const { return {}; }

  /// A message as this sign draws it.
  virtual text::Markup as_drawn(const text::Markup& markup) const {
    return text::fit_to(*panel(), markup);
  }

  /// In words, all that the sign draws otherwise than it is written.
  virtual Words losses_in(const text::Markup& markup) const {
    return text::losses_in(markup, *panel(), [&](const text::Markup& it) { return as_drawn(it); });
  }

  struct Footprint {
    std::size_t needed = 0;
    std::size_t limit = 0;
  };
  /// The bytes that a message takes in the sign, against what the sign has for it.
  virtual Footprint room_for(const text::Markup& /*markup*/) const { return {}; }

  // These two are for an emergency of literals.
  /// An estimate of what it takes to put it on this sign.
  virtual Traffic emergency_traffic(const text::Markup& words) const {
    constexpr double around_text = 30;
    return {static_cast<double>(room_for(words).needed) + around_text, 1};
  }
  /// The frame that puts it on all signs of the wire, if this one can take such a frame.
  virtual std::optional<bus::Transaction> emergency_broadcast(const text::Markup& /*words*/) const {
    return std::nullopt;
  }

 private:
  Context context_;
};

/// A driver that yields the frames that bring a device on a bus to its lineup. If a step gets no
/// reply, invalidate() is called.
class WireDriver : public Driver {
 public:
  using Driver::Driver;

  /// A harmless request whose reply can be neither its echo nor a late reply to a recent request.
  virtual Step probe() = 0;
  /// Without one, its next frame has to find out whether the device is there.
  virtual bool has_probe() const { return true; }
  /// Its next frame of the turn's urgency. Once it returns nothing at both `alarm` and `command`,
  /// the sign counts as having its lineup.
  virtual std::optional<Step> next(Turn& turn) = 0;
  /// False while it has yet to learn what a command's frames depend on.
  virtual bool knows_device() const { return true; }
  /// It has had to take the right pages down, and putting them back is as urgent as an alarm.
  virtual bool must_hurry() const { return false; }
  /// The device is out of reach, so what it shows may have ended by the time that it is back.
  virtual void note_absence() {}
  virtual void overhear(ByteView /*broadcast*/) {}
  /// Its own, or one that another device has broadcast to its sign.
  virtual bool has_emergency() const { return context().lineup.has_emergency(); }
  /// Whether the first page of its lineup, an emergency, has yet to go out.
  virtual bool lacks_emergency() {
    return !index_named(pages(), context().lineup.pages().front().id);
  }
  /// A frame for all signs that must go before emergency_broadcast(), for this one's sake.
  virtual std::optional<bus::Transaction> way_for_emergency() { return std::nullopt; }
  /// One of those two has gone out. The sign may have missed it.
  virtual void took_emergency_broadcast(ByteView /*frame*/) {}
  /// Its memory could not be stored. After this step, the device no longer bears out the older one
  /// that is on the disk.
  virtual std::optional<Step> disown_stored_memory() { return std::nullopt; }
};

}  // namespace signgate::device
