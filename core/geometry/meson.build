subdir('phantom')
