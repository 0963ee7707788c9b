// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/wsn-ipv4-datagram.h"

#include <gtest/gtest.h>

using namespace ns3;
using namespace ns3::wsn;

TEST(Ipv4Datagram, FragmentsAsInTheExampleOfRfc791)
{
    // Appendix A, example 2: 452 bytes of data over an MTU of 280.
    const auto fragments = FragmentDatagram(Create<Packet>(452), Ipv4Header(), 280);
    ASSERT_EQ(fragments.size(), 2U);
    EXPECT_EQ(fragments[0]->GetSize(), 276U);
    EXPECT_EQ(fragments[1]->GetSize(), 216U);
    EXPECT_FALSE(OpenDatagram(fragments[0])->IsLastFragment());
    const auto last = OpenDatagram(fragments[1]);
    EXPECT_TRUE(last->IsLastFragment());
    EXPECT_EQ(last->GetFragmentOffset(), 32 * 8);

    EXPECT_EQ(FragmentDatagram(Create<Packet>(260), Ipv4Header(), 280).size(), 1U);
    EXPECT_TRUE(FragmentDatagram(Create<Packet>(100), Ipv4Header(), 27).empty());
}

TEST(Ipv4Datagram, PaddingIsCutAndTruncationRefused)
{
    const Ptr<Packet> datagram = MakeDatagram(Create<Packet>(10), Ipv4Header());
    for (uint32_t size = 0; size < 30; ++size)
    {
        EXPECT_FALSE(OpenDatagram(datagram->CreateFragment(0, size)));
    }
    datagram->AddPaddingAtEnd(16);
    EXPECT_TRUE(OpenDatagram(datagram));
    EXPECT_EQ(datagram->GetSize(), 10U);
}
