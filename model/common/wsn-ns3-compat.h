// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_NS3_COMPAT_H
#define WSN_NS3_COMPAT_H

/**
 * \file
 * Everything that differs between ns-3 releases. No other file tests the version.
 */

#include "ns3/enum.h"
#include "ns3/wsn-ns3-version.h"

#if WSN_NS3_MINOR == 35
#include "ns3/event-impl.h"
#endif

#include <type_traits>

namespace ns3
{

#if WSN_NS3_MINOR == 35
/**
 * Lets Simulator::Schedule take a lambda, as it does from ns-3.36. It must be declared before
 * simulator.h, so the build includes this file ahead of each of the module's sources.
 */
template <typename Function, std::enable_if_t<std::is_class_v<Function>, int> = 0>
EventImpl*
MakeEvent(Function function)
{
    struct Call : EventImpl
    {
        explicit Call(Function&& what)
            : function(std::move(what))
        {
        }

        void Notify() override
        {
            function();
        }

        Function function;
    };

    return new Call(std::move(function));
}
#endif

// Declared empty so that the aliases below need none of these modules' headers.
namespace energy
{
}

namespace lrwpan
{
}

class RegularWifiMac;
class WifiMac;
class WifiMacQueueItem;
class WifiMpdu;

namespace wsn
{

#if WSN_NS3_MINOR >= 42
namespace energy = ::ns3::energy;
namespace lrwpan = ::ns3::lrwpan;
#else
namespace energy = ::ns3;
namespace lrwpan = ::ns3;
#endif

/// How RouteInput takes each of its callbacks.
template <typename Callback>
#if WSN_NS3_MINOR >= 39
using RouteCallback = const Callback&;
#else
using RouteCallback = Callback;
#endif

/**
 * \param member a data member of an unscoped enum type
 * \return the accessor for its attribute
 */
template <typename Class, typename Enum>
Ptr<const AttributeAccessor>
MakeEnumMemberAccessor(Enum Class::*member)
{
#if WSN_NS3_MINOR >= 41
    return MakeEnumAccessor<Enum>(member);
#else
    return MakeEnumAccessor(member);
#endif
}

/// Whether an lr-wpan MAC's queue can be bounded.
constexpr bool CAN_LIMIT_LR_WPAN_QUEUE = WSN_NS3_MINOR >= 37;

/// Whether an lr-wpan PHY tells its MAC the strength of each frame.
constexpr bool LR_WPAN_REPORTS_RSSI = WSN_NS3_MINOR >= 47;

/// Whether lr-wpan drops every good frame when checksums are enabled.
constexpr bool LR_WPAN_CHECKSUMS_ARE_BROKEN = WSN_NS3_MINOR == 46 || WSN_NS3_MINOR == 47;

/// Bounds an lr-wpan MAC's queue, where the release can.
template <typename Mac>
void
LimitLrWpanQueue([[maybe_unused]] Ptr<Mac> mac, [[maybe_unused]] uint32_t frames)
{
    if constexpr (CAN_LIMIT_LR_WPAN_QUEUE)
    {
        mac->SetTxQMaxSize(frames);
    }
}

/// Whether a Wi-Fi PHY has CcaSensitivity, and its channel scales RxSensitivity by the bandwidth.
constexpr bool WIFI_SCALES_SENSITIVITY = WSN_NS3_MINOR >= 37;

/// What a Wi-Fi MAC's queues hold.
using WifiFrame = std::conditional_t<WSN_NS3_MINOR >= 37, WifiMpdu, WifiMacQueueItem>;

/// The class of Wi-Fi MAC that has the queues.
using QueueingWifiMac = std::conditional_t<WSN_NS3_MINOR >= 36, WifiMac, RegularWifiMac>;

/// Takes a frame out of a Wi-Fi MAC's queue, and leaves the others alone.
template <typename Queue, typename Frame>
void
RemoveWifiFrame(Queue& queue, Ptr<const Frame> frame)
{
    if constexpr (WSN_NS3_MINOR >= 36)
    {
        queue.Remove(frame);
    }
    else
    {
        queue.Remove(frame->GetQueueIterator());
    }
}

} // namespace wsn
} // namespace ns3

#endif // WSN_NS3_COMPAT_H
