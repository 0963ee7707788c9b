// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_NETWORK_CHOICE_H
#define WSN_NETWORK_CHOICE_H

#include "wsn-wireless-flags.h"

namespace ns3::wsn
{

/// The network that a run's flags name: a file, or the program's own field.
class NetworkChoice
{
  public:
    /// \throws InputError for flags that would have no effect, or a harmful one
    NetworkChoice(WirelessFlags& flags, const Program& program);

    /**
     * Reads --network, and fits the flags to what it has besides its layout. A flag that was given
     * goes first.
     * \return the file's layout
     */
    Layout Read();

    /// Sets --nodes to the layout's size. \throws InputError if it disagrees with the flags
    void Accept(const Layout& layout);

  private:
    void TakeMovements(const NetworkFile& file);
    void TakeMeasuredLinks();

    WirelessFlags& m_flags;
    const Program& m_program;
    std::optional<uint32_t> m_channel;
};

/// The word for --mobility that takes the moves in --network.
constexpr const char* MOVES_FROM_FILE = "file";

} // namespace ns3::wsn

#endif // WSN_NETWORK_CHOICE_H
