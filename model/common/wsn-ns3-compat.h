// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_NS3_COMPAT_H
#define WSN_NS3_COMPAT_H

/**
 * \file
 * Everything that differs between ns-3 releases. No other file tests the version.
 */

#include "ns3/enum.h"
#include "ns3/wsn-ns3-version.h"

namespace ns3
{

// Declared empty so that the aliases below need none of these modules' headers.
namespace energy
{
}

namespace lrwpan
{
}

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

/// Bounds an lr-wpan MAC's queue, where the release can.
template <typename Mac>
void
LimitLrWpanQueue([[maybe_unused]] Ptr<Mac> mac, [[maybe_unused]] uint32_t frames)
{
#if WSN_NS3_MINOR >= 37
    mac->SetTxQMaxSize(frames);
#endif
}

} // namespace wsn
} // namespace ns3

#endif // WSN_NS3_COMPAT_H
